from typing import Annotated

from anyio import CapacityLimiter, to_thread
from anyio.lowlevel import RunVar
from fastapi import APIRouter, Request
from pydantic import Field

from werdykt import turns
from werdykt.access import sessions
from werdykt.access.credentials import LONGEST_PASSWORD
from werdykt.access.sessions import Guesser
from werdykt.api.dependencies import SERVICE, Service, TheBackend, Token
from werdykt.records import Caller, Secret
from werdykt.verdict import Name, Text, Value

router = APIRouter(tags=["Access"])

Password = Annotated[Text, Field(max_length=LONGEST_PASSWORD, repr=False)]

# A password takes 19 MB and a core to check, so strangers wait in one line, and known devices in
# another.
_lines = RunVar[dict[bool, CapacityLimiter]]("lines")


class LogIn(Value):
    name: Name
    """A user's name. A key has no password, and cannot log in here."""
    password: Password
    """The one that the user was made with, or last changed to."""
    device: Name | None = None
    """From an earlier log-in under this name. With it, others' wrong guesses cannot lock you
    out."""


class PasswordChange(Value):
    old: Password
    """The present password, to prove that it is you."""
    new: Password
    """At least 10 characters."""


@router.post("/sessions")
async def log_in(given: LogIn, request: Request, backend: TheBackend) -> Secret:
    """Log in with a password.

    The `token` works as a key for twelve hours.

    Errors:
        401 bad_login: The name or the password is wrong.
        429 rate_limited: Ten wrong passwords came for this name in a minute.
    """
    turns.stand_aside()  # or long work would pause for every guess in the line
    database, rates = backend.database, request.app.state.rates
    who = await to_thread.run_sync(sessions.guesser, database, given.name, given.device)
    await to_thread.run_sync(rates.check_guesses, who.key)  # to refuse without a wait in line
    return await to_thread.run_sync(
        sessions.log_in, database, rates, who, given.password, limiter=_line_of(who)
    )


@router.post("/sessions/by-key")
def log_in_by_key(caller: Service, token: Token, backend: TheBackend) -> Secret:
    """Trade a key for a session.

    The `token` works for twelve hours, so a browser need not keep the key.

    Errors:
        422 not_a_key: The caller sent a session's token, or the server has no keys.
    """
    return sessions.log_in_by_key(backend.database, caller, token)


@router.get("/sessions/current")
def who_am_i(caller: Service) -> Caller:
    """See who you are.

    It is the simplest way to check a key.
    """
    return caller


@router.delete("/sessions/current", status_code=204, dependencies=[SERVICE])
def log_out(token: Token, backend: TheBackend) -> None:
    """Log out.

    The session's token stops working. With a key, nothing happens.
    """
    sessions.log_out(backend.database, token or "")


@router.put("/sessions/current/password")
async def change_password(
    change: PasswordChange, caller: Service, request: Request, backend: TheBackend
) -> Secret:
    """Change your own password.

    All your sessions end, so go on with the `token` in the reply.

    Errors:
        401 bad_login: The old password is wrong, or the caller is a key.
        422 weak_password: The password has fewer than 10 characters.
        422 bad_password: The password has characters that cannot be typed.
    """
    database, rates = backend.database, request.app.state.rates
    who = Guesser(caller.name, "logged in")
    return await to_thread.run_sync(
        sessions.change_password,
        database,
        rates,
        who,
        change.old,
        change.new,
        limiter=_line_of(who),
    )


def _line_of(who: Guesser) -> CapacityLimiter:
    _lines.set(lines := _lines.get({}))
    return lines.setdefault(who.device is None, CapacityLimiter(1))
