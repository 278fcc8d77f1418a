"""Making, checking and revoking keys and users."""

import re
from pathlib import Path
from typing import Literal

from sqlalchemy import Connection

from werdykt.access.credentials import KEY, digest, hash_password, new_token
from werdykt.access.roles import OWNER, confined_to
from werdykt.errors import RefusedError
from werdykt.records import DEFAULT_SITE, SITE_NAME, Account, Caller, Role, Secret, UserChange
from werdykt.store import accounts
from werdykt.store.database import Database
from werdykt.store.tables import now
from werdykt.verdict import Notice

FIRST_KEY_FILE = "admin-key"

_NAME = re.compile(r"\w[\w.@ -]{0,63}")


def create_key(
    database: Database, name: str, role: Role, site: str = DEFAULT_SITE, *, may_decide: bool = False
) -> Secret:
    check_site_name(site)
    if may_decide and role != "service":
        message = "Only a service key passes decisions on; people vote. Give it the role service."
        raise RefusedError(422, "bad_role", message)
    key, caller = new_token(KEY), Caller(name=name, role=role, site=site, may_decide=may_decide)
    account = Account(**dict(caller), kind="key", created_at=now())
    _create(database, account, digest(key))
    return Secret(**dict(caller), token=key, warnings=_sharing(database, account))


def create_user(database: Database, name: str, role: Role, password: str) -> Account:
    account = Account(name=name, role=role, kind="user", created_at=now())
    _create(database, account, hash_password(password))
    return account


def listed(database: Database, kind: Literal["key", "user"]) -> list[Account]:
    with database.reading() as db:
        return accounts.of_kind(db, kind)


def sites(database: Database) -> list[str]:
    with database.reading() as db:
        return accounts.site_names(db)


def check_site_name(site: str) -> None:
    if not re.fullmatch(SITE_NAME, site):
        message = "A site's name is up to 64 Latin letters, digits and . - _ such as: forum"
        raise RefusedError(422, "bad_site", message)


def chosen_site(database: Database, caller: Caller, asked: str | None) -> str:
    """The site that a request is about: the caller's own, unless it names another."""
    if asked is None or asked == caller.site:
        return caller.site
    if confined_to(caller):
        raise RefusedError(403, "forbidden", f"This key sees only its own site, {caller.site}.")
    if asked not in (known := sites(database)):
        message = f"There is no such site. Use one of: {', '.join(known)}."
        raise RefusedError(422, "unknown_site", message)
    return asked


def change_user(database: Database, by: Caller, name: str, change: UserChange) -> Account:
    """A new password ends the user's sessions."""
    if name == by.name and change.role not in (None, by.role):
        message = "You would lock yourself out. Ask another admin to change your role."
        raise RefusedError(409, "own_role", message)
    hashed = None if change.password is None else hash_password(change.password)
    with database.writing() as db:
        user = _existing(db, "user", name)
        if hashed:
            accounts.set_password(db, name, hashed)
        accounts.set_role(db, name, role := change.role or user.role)
    return user.but(role=role)


def revoke(database: Database, kind: Literal["key", "user"], name: str) -> None:
    with database.writing() as db:
        accounts.revoke(db, _existing(db, kind, name).name)


def identify(database: Database, token: str | None) -> Caller:
    with database.reading() as db:
        if token and (caller := accounts.holder(db, digest(token))):
            return caller
        if not accounts.any_made(db):
            return OWNER
    cause = "The key is wrong, revoked or expired." if token else "This server needs a key."
    raise RefusedError(
        401, "unauthorized", f"{cause} Send a valid one as: Authorization: Bearer KEY"
    )


def is_open(database: Database) -> bool:
    with database.reading() as db:
        return not accounts.any_made(db)


def create_first_key(database: Database, home: Path) -> Path | None:
    """For a server about to face a network. None if it has an account already."""
    key, path = new_token(KEY), home / FIRST_KEY_FILE
    with database.writing() as db:
        if accounts.any_made(db):
            return None
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        path.touch(mode=0o600)
        path.write_text(key + "\n")
        accounts.put(
            db,
            Account(name="first-admin", role="admin", kind="key", created_at=now()),
            digest(key),
        )
    return path


def _existing(db: Connection, kind: Literal["key", "user"], name: str) -> Account:
    account = accounts.named(db, name) if _NAME.fullmatch(name) else None
    if account is None or account.kind != kind:
        raise RefusedError(404, "not_found", f"There is no such {kind}. See: werdykt {kind}s list")
    return account


def _create(database: Database, account: Account, secret_hash: str) -> None:
    untypable = account.kind == "user" and account.name.endswith(" ")  # log-in forms trim it
    if untypable or not _NAME.fullmatch(account.name):
        message = "A name is up to 64 letters, digits and . @ - _ with spaces only between them."
        raise RefusedError(422, "bad_name", message)
    with database.writing() as db:
        if (taken := accounts.named(db, account.name)) and not taken.revoked_at:
            raise RefusedError(
                409,
                "name_taken",
                f"A {taken.kind} has that name. Choose another, or revoke it first.",
            )
        accounts.put(db, account, secret_hash)


def _sharing(database: Database, new: Account) -> list[Notice]:
    others = [
        key.name
        for key in listed(database, "key")
        if (key.role, key.site, key.revoked_at) == ("service", new.site, None)
        and key.name != new.name
    ]
    if new.role != "service" or not others:
        return []
    message = (
        f'{new.name} shares the site "{new.site}" with {", ".join(others)}. They read each '
        "other's verdicts and events, and the same ref is the same comment to them, so one can "
        "overwrite the other's. If it is for another website, revoke it and create it again with "
        "--site NAME."
    )
    return [Notice(code="shared_site", message=message)]
