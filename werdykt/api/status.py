from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse, RedirectResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from werdykt import __version__
from werdykt.api.dependencies import SERVICE, TheBackend, TheMetrics
from werdykt.moderation import readiness
from werdykt.records import Health, Readiness
from werdykt.store.spending import StoredLedger

router = APIRouter(tags=["Status"])


@router.get("/", include_in_schema=False)
async def start_page() -> RedirectResponse:
    return RedirectResponse("docs")


@router.get("/health")
async def health(backend: TheBackend) -> Health:
    """The process is alive."""
    return Health(
        version=__version__, pipeline=backend.settings.pipeline, demo=backend.settings.demo
    )


@router.get("/ready", responses={503: {"model": Readiness}})
def ready(backend: TheBackend, response: Response) -> Readiness:
    """Whether each part is usable. With only the judge down, verdicts are still given."""
    state = readiness.readiness(backend)
    response.status_code = 200 if state.ready else 503
    return state


@router.get("/metrics", dependencies=[SERVICE], response_class=PlainTextResponse)
def prometheus_metrics(backend: TheBackend, metrics: TheMetrics) -> Response:
    metrics.waiting.set(readiness.cases_waiting(backend))
    metrics.cost.set(StoredLedger(backend.database).total())
    return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)
