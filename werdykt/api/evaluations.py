from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Body, FastAPI, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from werdykt.api.dependencies import MODERATOR, SLOW, Moderator, TheBackend
from werdykt.api.jobs import form_schema, uploaded
from werdykt.evalset.dataset import Dataset
from werdykt.evalset.report import Site
from werdykt.evalset.sources.own_file import Columns
from werdykt.evalset.views.page import file_name, html_page
from werdykt.jobs import evaluations as runs
from werdykt.moderation import evaluations
from werdykt.records import Evaluation, Page
from werdykt.verdict import Tongue

_COLUMNS = {
    "column": "The column with the comments, if it has an unusual name.",
    "label_column": "The column with the labels, if it has an unusual name.",
    "toxic_value": "A label that means toxic; all others are then clean. It may be repeated.",
}
# By name: openapi.py adds the schema, so that a server that nobody asks for it never builds it.
_REPORT = {"application/json": {"schema": {"$ref": "#/components/schemas/Evaluation_Report"}}}


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    app.state.evaluator = evaluator = runs.Evaluator(app.state.backend)
    yield
    await run_in_threadpool(evaluator.stop)


router = APIRouter(
    prefix="/evaluations", tags=["Evaluation"], dependencies=[MODERATOR], lifespan=_lifespan
)


@router.post("", dependencies=[SLOW], responses={200: {"content": _REPORT}})
def evaluate(
    data_set: Annotated[str, Body(embed=True, description="One of `GET /evaluations/sets`.")],
    backend: TheBackend,
) -> Response:
    """Evaluate on a named set, and wait.

    It gives the report of `werdykt eval NAME --json`, for the site's models and policy, without the
    judge. A large set takes minutes; `POST /evaluations/runs` does not make you wait.

    Errors:
        422 bad_input: There is no such set, or it cannot be fetched.
    """
    report = evaluations.evaluate_screen(backend, evaluations.named_set(backend, data_set))
    return Response(report.model_dump_json(), media_type="application/json")


@router.get("/sets")
def list_data_sets(backend: TheBackend) -> Page[str]:
    """List the named sets.

    They are the labelled comments that this server has, or can download.
    """
    return Page(items=evaluations.data_sets(backend))


@router.post("/runs", status_code=202, openapi_extra=form_schema(_COLUMNS, required=False))
async def start_evaluation(
    request: Request,
    caller: Moderator,
    backend: TheBackend,
    data_set: Annotated[str | None, Query(description="A named set, in place of a file.")] = None,
    prevalence: Annotated[
        float, Query(gt=0, lt=1, description="The share of your site's comments that are toxic.")
    ] = Site().prevalence,
) -> Evaluation:
    """Start an evaluation.

    Send a file of up to 10,000 labelled comments, or name a `data_set`. It runs in the background
    with the site's models and policy, without the judge. Follow it until its `state` is `done`,
    then get its report.

    Errors:
        409 evaluation_running: Only one runs at a time.
        422 bad_input: There is no such `data_set`, or it cannot be fetched.
    """
    evaluator: runs.Evaluator = request.app.state.evaluator
    await run_in_threadpool(evaluator.check_free)
    if data_set is None:
        dataset = await _uploaded_set(request)
    else:
        dataset = await run_in_threadpool(evaluations.named_set, backend, data_set)
    return await run_in_threadpool(evaluator.start, caller, dataset, Site(prevalence=prevalence))


@router.get("/runs")
def list_evaluations(backend: TheBackend) -> Page[Evaluation]:
    """List the evaluations.

    The latest 50, whoever started them.
    """
    return Page(items=runs.listed(backend))


@router.get("/runs/{run_id}")
def get_evaluation(run_id: str, backend: TheBackend) -> Evaluation:
    """Follow an evaluation.

    Ask every few seconds while its `state` is `running`.
    """
    return runs.get(backend, run_id)


@router.post("/runs/{run_id}/cancel")
def cancel_evaluation(run_id: str, caller: Moderator, backend: TheBackend) -> Evaluation:
    """Cancel an evaluation.

    It leaves no report. One that has ended stays as it is.

    Errors:
        403 forbidden: Somebody else started it, and you are no admin.
    """
    return runs.cancel(backend, caller, run_id)


@router.delete("/runs/{run_id}", status_code=204)
def delete_evaluation(run_id: str, caller: Moderator, backend: TheBackend) -> None:
    """Delete an evaluation.

    It is stopped, and its report is removed.

    Errors:
        403 forbidden: Somebody else started it, and you are no admin.
    """
    runs.delete(backend, caller, run_id)


@router.get("/runs/{run_id}/report", responses={200: {"content": _REPORT | {"text/html": {}}}})
def get_evaluation_report(
    run_id: str,
    backend: TheBackend,
    form: Annotated[
        Literal["json", "html"], Query(alias="format", description="`html` is a page with charts.")
    ] = "json",
    language: Annotated[Tongue, Query(description="The language of the HTML page.")] = "en",
) -> Response:
    """Get an evaluation's report.

    It quotes every false alarm and every missed comment, so share it with care.

    Errors:
        409 no_report: The evaluation's `state` is not `done`.
    """
    report = runs.report(backend, run_id)
    name = quote(file_name(report, form), safe="")
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
    if form == "html":
        return Response(html_page(report, language), headers=headers, media_type="text/html")
    return Response(report.model_dump_json(), headers=headers, media_type="application/json")


async def _uploaded_set(request: Request) -> Dataset:
    async with uploaded(request) as (path, name, fields):
        columns = Columns(
            text=fields.get("column"),
            label=fields.get("label_column"),
            toxic_values=fields.getlist("toxic_value"),
        )
        return await run_in_threadpool(evaluations.own_file, path, name, columns)
