"""The application: routers, guards and background work around one backend."""

from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial

from anyio import to_thread
from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from werdykt import __version__
from werdykt.access.rates import Rates
from werdykt.api import (
    accounts,
    alerts,
    analysis,
    authors,
    evaluations,
    jobs,
    models,
    openapi,
    policy,
    problems,
    queue,
    status,
    transparency,
    verdicts,
    webhooks,
)
from werdykt.api.compat import google_batch, openai, perspective
from werdykt.api.guards import LoopbackGuard
from werdykt.api.intake import Intake
from werdykt.api.observing import Metrics, Observer
from werdykt.api.room import Admission, Room
from werdykt.jobs import background
from werdykt.moderation.backend import Backend

_RESOURCES = (
    analysis,
    verdicts,
    queue,
    jobs,
    policy,
    models,
    evaluations,
    authors,
    accounts,
    webhooks,
    alerts,
    transparency,
    perspective,
    google_batch,
    openai,
    status,
)
_SWAGGER = {"validatorUrl": None, "defaultModelsExpandDepth": 0, "showExtensions": False}
_SLOW_AT_ONCE = 2  # for each slow route
_SPARE_THREADS = 30  # for moderators and health checks, when analysis has all that it may


def create_app(backend: Backend) -> FastAPI:
    app: FastAPI = FastAPIOffline(  # Swagger's files come from this server, not from a CDN
        title="Werdykt",
        summary="Comment moderation for Polish and English that shows why it decided.",
        version=__version__,
        lifespan=_lifespan,
        redoc_url=None,
        swagger_ui_parameters=_SWAGGER,
        responses=problems.DOCUMENTED,
    )
    app.openapi = cache(partial(openapi.document, app))  # type: ignore[method-assign]
    app.state.backend = backend
    app.state.rates = Rates(backend.settings)
    app.state.admission = Admission(backend.settings.most_requests)
    app.state.rooms = defaultdict(lambda: Room(_SLOW_AT_ONCE))
    app.state.metrics = Metrics()
    for resource in _RESOURCES:
        app.include_router(resource.router)
    for kind in problems.HANDLED:
        app.add_exception_handler(kind, problems.answer)
    app.add_middleware(Intake, most_requests=backend.settings.most_requests)
    app.add_middleware(LoopbackGuard, database=backend.database)
    app.add_middleware(Observer, metrics=app.state.metrics)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    backend: Backend = app.state.backend
    to_thread.current_default_thread_limiter().total_tokens = (
        backend.settings.most_requests + _SPARE_THREADS
    )
    with background.running(backend):
        yield
    backend.database.close()
