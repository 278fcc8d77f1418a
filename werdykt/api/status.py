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
    """See that the server is alive.

    It touches neither the database nor a model, so it suits a liveness probe.
    """
    return Health(
        version=__version__, pipeline=backend.settings.pipeline, demo=backend.settings.demo
    )


@router.get("/ready", responses={503: {"model": Readiness, "description": "A part has a fault."}})
def ready(backend: TheBackend, response: Response) -> Readiness:
    """See whether each part is usable.

    It answers 503, with the same body, if any is not. With only the judge down, verdicts are still
    given.
    """
    state = readiness.readiness(backend)
    response.status_code = 200 if state.ready else 503
    return state


@router.get("/metrics", dependencies=[SERVICE], response_class=PlainTextResponse)
def prometheus_metrics(backend: TheBackend, metrics: TheMetrics) -> Response:
    """Get metrics for Prometheus.

    Requests and their times, verdicts, the length of the queue and the judge's cost.
    """
    metrics.waiting.set(readiness.cases_waiting(backend))
    metrics.cost.set(StoredLedger(backend.database).total())
    return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)
