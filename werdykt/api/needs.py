"""What routes ask for: the desk, a caller with a role, a place among the requests at work."""

from collections.abc import AsyncIterator, Callable
from typing import Annotated

from fastapi import Depends, Header, Path, Query, Request
from fastapi.security import APIKeyQuery, HTTPAuthorizationCredentials, HTTPBearer

from werdykt.access import accounts, roles
from werdykt.api.observing import Metrics
from werdykt.moderation.desk import Desk
from werdykt.records import Caller, Role

_bearer = HTTPBearer(auto_error=False, description="A key, or a token from POST /sessions.")
_in_url = APIKeyQuery(name="key", auto_error=False, description="For Perspective's clients.")


async def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


async def _metrics(request: Request) -> Metrics:
    metrics: Metrics = request.app.state.metrics
    return metrics


async def _token(
    given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> str | None:
    return given.credentials if given else None


async def _admit(request: Request) -> AsyncIterator[None]:
    with request.app.state.admission.place():
        yield


TheDesk = Annotated[Desk, Depends(_desk)]
TheMetrics = Annotated[Metrics, Depends(_metrics)]
Token = Annotated[str | None, Depends(_token)]
ADMITTED = Depends(_admit)


def _authorised(request: Request, token: str | None, role: Role) -> Caller:
    caller = accounts.identify(request.app.state.desk.database, token)
    if caller != roles.OWNER:
        request.app.state.rates.count_request(caller.name)
    roles.require(caller, role)
    return caller


def _at_least(role: Role) -> Callable[..., Caller]:
    def caller(request: Request, token: Token) -> Caller:
        return _authorised(request, token, role)

    return caller


def _perspective_caller(
    request: Request, token: Token, key: Annotated[str | None, Depends(_in_url)]
) -> Caller:
    return _authorised(request, key or token or request.headers.get("x-goog-api-key"), "service")


SERVICE, MODERATOR, ADMIN = (Depends(_at_least(role)) for role in ("service", "moderator", "admin"))
Service = Annotated[Caller, SERVICE]
Moderator = Annotated[Caller, MODERATOR]
Admin = Annotated[Caller, ADMIN]
PerspectiveCaller = Annotated[Caller, Depends(_perspective_caller)]

After = Annotated[int, Query(ge=0, lt=2**31, description="The `next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=500)]
Number = Annotated[int, Path(ge=0, lt=2**31)]
IdempotencyKey = Annotated[
    str | None,
    Header(
        max_length=255, description="Repeat it on a retry, within a day, and nothing is done twice."
    ),
]
