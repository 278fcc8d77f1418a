"""Keys, users and sessions. Only hashes of their secrets are kept."""

from datetime import datetime

from sqlalchemy import Connection, bindparam, select

from werdykt.records import Account, Caller
from werdykt.store.database import upsert
from werdykt.store.tables import accounts, now, sessions, sites

_LIVE = accounts.c.revoked_at.is_(None)

# Built once, since they run for every request.
_ANY = select(accounts.c.name).limit(1)
_CALLERS = select(*accounts.c[tuple(Caller.model_fields)]).where(_LIVE)
_BY_KEY = _CALLERS.where(accounts.c.secret_hash == bindparam("hash"))
_BY_SESSION = _CALLERS.join(sessions).where(
    sessions.c.token_hash == bindparam("hash"), sessions.c.expires_at > bindparam("now")
)


def any_made(db: Connection) -> bool:
    """Revoked ones count, or revoking the last key would open the server."""
    return db.scalar(_ANY) is not None


def named(db: Connection, name: str) -> Account | None:
    row = db.execute(select(accounts).where(accounts.c.name == name)).mappings().first()
    return Account(**row) if row else None


def of_kind(db: Connection, kind: str) -> list[Account]:
    query = select(accounts).where(accounts.c.kind == kind).order_by(accounts.c.name)
    return [Account(**row) for row in db.execute(query).mappings()]


def put(db: Connection, account: Account, secret_hash: str) -> None:
    """Add it, in place of any account of that name."""
    db.execute(sessions.delete().where(sessions.c.name == account.name))
    db.execute(accounts.delete().where(accounts.c.name == account.name))
    db.execute(accounts.insert().values(**account.model_dump(), secret_hash=secret_hash))
    add_site(db, account.site)


def site_names(db: Connection) -> list[str]:
    """Every site that has ever had a key."""
    return list(db.scalars(select(sites.c.name).order_by(sites.c.name)))


def revoke(db: Connection, name: str) -> None:
    db.execute(accounts.update().where(accounts.c.name == name, _LIVE).values(revoked_at=now()))


def set_role(db: Connection, name: str, role: str) -> None:
    db.execute(accounts.update().where(accounts.c.name == name).values(role=role))


def set_password(db: Connection, name: str, password_hash: str) -> None:
    db.execute(sessions.delete().where(sessions.c.name == name))
    db.execute(accounts.update().where(accounts.c.name == name).values(secret_hash=password_hash))


def password_hash(db: Connection, name: str) -> str | None:
    stored: str | None = db.scalar(
        select(accounts.c.secret_hash).where(
            accounts.c.name == name, accounts.c.kind == "user", _LIVE
        )
    )
    return stored


def holder(db: Connection, token_hash: str) -> Caller | None:
    """Whose key or session this is."""
    row = db.execute(_BY_KEY, {"hash": token_hash}).first()
    row = row or db.execute(_BY_SESSION, {"hash": token_hash, "now": now()}).first()
    return Caller(**row._asdict()) if row else None


def start_session(db: Connection, name: str, token_hash: str, expires_at: datetime) -> None:
    db.execute(sessions.delete().where(sessions.c.expires_at < now()))
    db.execute(sessions.insert().values(name=name, token_hash=token_hash, expires_at=expires_at))


def end_session(db: Connection, token_hash: str) -> None:
    db.execute(sessions.delete().where(sessions.c.token_hash == token_hash))


def add_site(db: Connection, site: str) -> None:
    db.execute(upsert(db.dialect.name, sites).values(name=site).on_conflict_do_nothing())
