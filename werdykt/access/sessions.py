"""Logging in and out, and changing one's own password."""

from datetime import timedelta
from typing import NamedTuple

from werdykt.access import credentials
from werdykt.access.rates import Rates
from werdykt.errors import RefusedError
from werdykt.records import LOCAL, Caller, Secret
from werdykt.store import accounts
from werdykt.store.database import Database
from werdykt.store.tables import now

_LASTS = timedelta(hours=12)


class Guesser(NamedTuple):
    """Whose wrong passwords count together: one known device's, or all other tries at a name."""

    name: str
    device: str | None = None

    @property
    def key(self) -> str:
        return credentials.digest(repr(self))


def guesser(database: Database, name: str, device: str | None) -> Guesser:
    with database.reading() as db:
        stored = accounts.password_hash(db, name)
    known = device and stored and credentials.is_device(device, stored)
    return Guesser(name, device if known else None)


def log_in(database: Database, rates: Rates, who: Guesser, password: str) -> Secret:
    stored = _proven(database, rates, who, password)
    return _start(database, who.name, stored)


def log_in_by_key(database: Database, caller: Caller, token: str | None) -> Secret:
    """So that a browser need not keep the key. A session cannot prolong itself this way."""
    if caller.name == LOCAL or not (token or "").startswith(credentials.KEY):
        raise RefusedError(422, "not_a_key", "Send a key as: Authorization: Bearer KEY")
    return _start(database, caller.name, None)


def log_out(database: Database, token: str) -> None:
    with database.writing() as db:
        accounts.end_session(db, credentials.digest(token))


def change_password(database: Database, rates: Rates, who: Guesser, old: str, new: str) -> Secret:
    """Every session ends, and a new one starts."""
    hashed = credentials.hash_password(new)
    _proven(database, rates, who, old)
    with database.writing() as db:
        accounts.set_password(db, who.name, hashed)
    return _start(database, who.name, hashed)


def _proven(database: Database, rates: Rates, who: Guesser, password: str) -> str:
    """The stored hash, if this is its password."""
    rates.check_guesses(who.key)
    with database.reading() as db:
        stored = accounts.password_hash(db, who.name)
    if not credentials.matches(stored, password) or stored is None:
        rates.count_wrong_guess(who.key)
        raise _wrong()
    return stored


def _start(database: Database, name: str, password_hash: str | None) -> Secret:
    token, expires_at = credentials.new_token(credentials.SESSION), now() + _LASTS
    with database.writing() as db:
        account = accounts.named(db, name)
        if account is None or accounts.password_hash(db, name) != password_hash:
            raise _wrong()  # it was changed while the old one was being checked
        accounts.start_session(db, name, credentials.digest(token), expires_at)
    device = password_hash and credentials.new_device(password_hash)
    return Secret(**dict(account), token=token, expires_at=expires_at, device=device)


def _wrong() -> RefusedError:
    return RefusedError(401, "bad_login", "The name or the password is wrong.")
