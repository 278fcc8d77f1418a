"""What routes ask for: the backend, a caller with a role, a place among the requests at work."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Annotated

from fastapi import Depends, Header, Path, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from werdykt import turns
from werdykt.access import accounts, roles
from werdykt.api.intake import EXCHANGE
from werdykt.api.observing import Metrics
from werdykt.api.room import Room
from werdykt.moderation.backend import Backend
from werdykt.records import Caller, Role, SiteName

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


@asynccontextmanager
async def in_line(request: Request) -> AsyncIterator[None]:
    """For a route that is slow by nature: a few run, and the others wait. Its body must be in."""
    turns.stand_aside()
    room: Room = request.app.state.rooms[request.scope["route"].path]
    async with room.entered(request.scope[EXCHANGE].left):
        yield


async def _slow(request: Request) -> AsyncIterator[None]:
    async with in_line(request):
        yield


TheBackend = Annotated[Backend, Depends(_backend)]
TheMetrics = Annotated[Metrics, Depends(_metrics)]
Token = Annotated[str | None, Depends(_token)]
ADMITTED = Depends(_admit, scope="function")
SLOW = Depends(_slow, scope="function")


def identified(request: Request, token: str | None) -> Caller:
    caller = accounts.identify(request.app.state.backend.database, token)
    if caller != roles.OWNER:
        request.app.state.rates.count_request(caller.name)
    return caller


def _caller(request: Request, token: Token) -> Caller:
    return identified(request, token)


SERVICE = Depends(_caller)
Service = Annotated[Caller, SERVICE]  # the lowest role, so any caller


def _at_least(role: Role) -> Callable[..., Awaitable[Caller]]:
    async def with_role(caller: Service) -> Caller:
        roles.require(caller, role)
        return caller

    return with_role


async def _may_decide(caller: Service) -> Caller:
    roles.require_may_decide(caller)
    return caller


MAY_DECIDE = Depends(_may_decide)
MODERATOR, ADMIN = Depends(_at_least("moderator")), Depends(_at_least("admin"))
Deciding = Annotated[Caller, MAY_DECIDE]
Moderator = Annotated[Caller, MODERATOR]
Admin = Annotated[Caller, ADMIN]


def _chosen_site(
    caller: Service,
    backend: TheBackend,
    site: Annotated[SiteName | None, Query(description="By default, the caller's own.")] = None,
) -> str:
    return accounts.chosen_site(backend.database, caller, site)


def _site_filter(
    caller: Service,
    backend: TheBackend,
    site: Annotated[SiteName | None, Query(description="By default, every site.")] = None,
) -> str | None:
    return site and accounts.chosen_site(backend.database, caller, site)


ChosenSite = Annotated[str, Depends(_chosen_site)]
SiteFilter = Annotated[str | None, Depends(_site_filter)]
After = Annotated[int, Query(ge=0, lt=2**31, description="The `next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=500)]
Number = Annotated[int, Path(ge=0, lt=2**31)]
IdempotencyKey = Annotated[
    str | None,
    Header(
        max_length=255, description="Repeat it on a retry, within a day, and nothing is done twice."
    ),
]
