"""What routes ask for: the backend, a caller with a role, a place among the requests at work."""

from collections.abc import AsyncIterator, Callable
from typing import Annotated

from fastapi import Depends, Header, Path, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from werdykt.access import accounts, roles
from werdykt.api.observing import Metrics
from werdykt.moderation.backend import Backend
from werdykt.records import Caller, Role

_bearer = HTTPBearer(auto_error=False, description="A key, or a token from POST /sessions.")


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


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


TheBackend = Annotated[Backend, Depends(_backend)]
TheMetrics = Annotated[Metrics, Depends(_metrics)]
Token = Annotated[str | None, Depends(_token)]
ADMITTED = Depends(_admit)


def authorised(request: Request, token: str | None, role: Role) -> Caller:
    caller = accounts.identify(request.app.state.backend.database, token)
    if caller != roles.OWNER:
        request.app.state.rates.count_request(caller.name)
    roles.require(caller, role)
    return caller


def _at_least(role: Role) -> Callable[..., Caller]:
    def caller(request: Request, token: Token) -> Caller:
        return authorised(request, token, role)

    return caller


SERVICE, MODERATOR, ADMIN = (Depends(_at_least(role)) for role in ("service", "moderator", "admin"))
Service = Annotated[Caller, SERVICE]
Moderator = Annotated[Caller, MODERATOR]
Admin = Annotated[Caller, ADMIN]

After = Annotated[int, Query(ge=0, lt=2**31, description="The `next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=500)]
Number = Annotated[int, Path(ge=0, lt=2**31)]
IdempotencyKey = Annotated[
    str | None,
    Header(
        max_length=255, description="Repeat it on a retry, within a day, and nothing is done twice."
    ),
]
