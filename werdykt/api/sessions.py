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
    password: Password
    device: Name | None = None
    """From an earlier log-in under this name."""


class PasswordChange(Value):
    old: Password
    new: Password


@router.post("/sessions")
async def log_in(given: LogIn, request: Request, backend: TheBackend) -> Secret:
    """A token that works as a key for twelve hours."""
    turns.stand_aside()  # or long work would pause for every guess in the line
    database, rates = backend.database, request.app.state.rates
    who = await to_thread.run_sync(sessions.guesser, database, given.name, given.device)
    await to_thread.run_sync(rates.check_guesses, who.key)  # to refuse without a wait in line
    return await to_thread.run_sync(
        sessions.log_in, database, rates, who, given.password, limiter=_line_of(who)
    )


@router.post("/sessions/by-key")
def log_in_by_key(caller: Service, token: Token, backend: TheBackend) -> Secret:
    """Trade a key for a token of twelve hours."""
    return sessions.log_in_by_key(backend.database, caller, token)


@router.get("/sessions/current")
def who_am_i(caller: Service) -> Caller:
    return caller


@router.delete("/sessions/current", status_code=204, dependencies=[SERVICE])
def log_out(token: Token, backend: TheBackend) -> None:
    sessions.log_out(backend.database, token or "")


@router.put("/sessions/current/password")
async def change_password(
    change: PasswordChange, caller: Service, request: Request, backend: TheBackend
) -> Secret:
    """Your own. All your sessions end, so go on with the token in the reply."""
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
