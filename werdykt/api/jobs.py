import hashlib
import shutil
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Annotated, Any, BinaryIO

from fastapi import APIRouter, Query, Request
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams, UploadFile

from werdykt import turns
from werdykt.access.accounts import chosen_site
from werdykt.api.dependencies import (
    SERVICE,
    SLOW,
    Admin,
    IdempotencyKey,
    Service,
    TheBackend,
    in_line,
)
from werdykt.errors import RefusedError
from werdykt.files import ResultFormat, open_table
from werdykt.jobs import imports, uploads
from werdykt.moderation.backend import Backend
from werdykt.records import Caller, FilePreview, ImportPreview, Job, Page
from werdykt.store.receipts import Receipt
from werdykt.verdict import Tongue

router = APIRouter(tags=["Jobs"])

_MEDIA_TYPES = {
    "jsonl": "application/jsonl",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_FILE = "CSV, Excel, JSON, JSON Lines, plain text, or an export of WordPress or Disqus."
_COLUMN = {"column": "The column with the comments, if it has an unusual name."}
_OF_AN_IMPORT = {
    "site": "The site whose past it is. By default, the caller's own.",
    "status_column": "The column with the decisions, if it has an unusual name.",
    "status": "What a status means, such as `archived=skip`. It may be repeated.",
}


def form_schema(fields: dict[str, str], *, required: bool = True) -> dict[str, Any]:
    """For the documentation, since a form is read only once its sender is known."""
    # Without a default, Swagger would send the word "string" in each.
    properties = {
        name: {"type": "string", "default": "", "description": text}
        for name, text in fields.items()
    }
    properties["file"] = {"type": "string", "format": "binary", "description": _FILE}
    schema = {"type": "object", "required": ["file"] if required else [], "properties": properties}
    content = {"multipart/form-data": {"schema": schema}}
    return {"requestBody": {"required": required, "content": content}}


@router.post("/jobs", status_code=202, openapi_extra=form_schema(_COLUMN))
async def start_job(
    request: Request,
    caller: Service,
    backend: TheBackend,
    batch: Annotated[
        bool, Query(description="Use Gemini's Batch API: cheaper, but slower.")
    ] = False,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """Analyse a file.

    It runs in the background. Follow it until its `state` is `done`, then download its results. Its
    rows do not enter the queue or the history.

    Errors:
        409 upload_stopped: The job was cancelled or deleted while its file was being stored.
        422 bad_input: `batch` was asked for, and the judge is not Gemini.
    """
    async with uploaded(request) as (path, name, fields):
        column = fields.get("column")
        start = partial(uploads.start, backend, caller, path, name, column, batch=batch)
        if not idempotency_key:
            return await run_in_threadpool(start)
        asked = await run_in_threadpool(_digest, path) + repr((column, batch)).encode()
        receipt = Receipt.of(caller, idempotency_key, asked)
        return await run_in_threadpool(turns.shared, receipt, partial(start, receipt=receipt))


@router.post("/jobs/preview", dependencies=[SERVICE], openapi_extra=form_schema(_COLUMN))
async def preview_job(request: Request) -> FilePreview:
    """See how a file would be read.

    Check that `sample` is a comment before you start a job. Nothing is stored.
    """
    async with uploaded(request) as (path, name, fields):
        return await run_in_threadpool(_preview, path, name, fields.get("column"))


@router.post(
    "/imports",
    status_code=202,
    openapi_extra=form_schema(_COLUMN | _OF_AN_IMPORT),
)
async def start_import(request: Request, caller: Admin, backend: TheBackend) -> Job:
    """Import past comments with their decisions.

    They are stored as history, to learn from and to choose a threshold by. None enters the queue.
    Follow it at `/jobs/{job_id}`, where `imported` says what came of it.

    Errors:
        409 upload_stopped: The job was cancelled or deleted while its file was being stored.
        422 unknown_site: No key was ever made for that `site`.
    """
    async with _uploaded_past(request, caller, backend) as source:
        return await run_in_threadpool(imports.start, backend, caller, source)


@router.post("/imports/preview", openapi_extra=form_schema(_COLUMN | _OF_AN_IMPORT))
async def preview_import(request: Request, caller: Admin, backend: TheBackend) -> ImportPreview:
    """See how a file would be imported.

    Check what each of `plan.statuses` is taken to mean. Nothing is stored.

    Errors:
        422 unknown_site: No key was ever made for that `site`.
    """
    async with _uploaded_past(request, caller, backend) as source:
        return await run_in_threadpool(imports.preview, source)


@router.get("/jobs")
def list_jobs(caller: Service, backend: TheBackend) -> Page[Job]:
    """List the jobs.

    Your latest 50; an admin sees everybody's.
    """
    return Page(items=uploads.listed(backend, caller))


@router.get("/jobs/{job_id}")
def get_job(job_id: str, caller: Service, backend: TheBackend) -> Job:
    """Follow a job.

    Ask every few seconds while its `state` is `loading` or `running`, or let a webhook tell you
    `job.finished`.
    """
    return uploads.get(backend, caller, job_id)


@router.post("/jobs/{job_id}/cancel")
def cancel_job(job_id: str, caller: Service, backend: TheBackend) -> Job:
    """Cancel a job.

    The rows that are done can still be downloaded. One that has ended stays as it is.
    """
    return uploads.cancel(backend, caller, job_id)


@router.delete("/jobs/{job_id}", status_code=204)
def delete_job(job_id: str, caller: Service, backend: TheBackend) -> None:
    """Delete a job.

    It is stopped, and its rows and results are removed. Comments that it imported stay.
    """
    uploads.delete(backend, caller, job_id)


@router.get(
    "/jobs/{job_id}/results",
    dependencies=[SERVICE, SLOW],
    response_class=StreamingResponse,
    responses={200: {"content": {media_type: {} for media_type in _MEDIA_TYPES.values()}}},
)
def get_results(
    job_id: str,
    caller: Service,
    backend: TheBackend,
    form: Annotated[
        ResultFormat, Query(alias="format", description="The kind of file to get.")
    ] = "jsonl",
    explain_in: Tongue | None = None,
) -> StreamingResponse:
    """Download a job's results.

    One result a row, in the file's order, beside the file's own columns.

    Errors:
        409 job_running: It has not finished. Wait for it, or cancel it.
        409 no_results: It is an import, or its rows were not all stored.
    """
    spool = TemporaryFile()  # noqa: SIM115 - closed once it has been sent
    try:
        uploads.write_results(backend, caller, job_id, form, spool, explain_in)
    except BaseException:
        spool.close()
        raise
    headers = {"Content-Disposition": f'attachment; filename="werdykt-{job_id}.{form}"'}
    return StreamingResponse(_sent(spool), headers=headers, media_type=_MEDIA_TYPES[form])


@asynccontextmanager
async def uploaded(request: Request) -> AsyncIterator[tuple[Path, str, QueryParams]]:
    """The file, its name, and the other fields, which may also come in the query.

    It is no parameter of a route, or a stranger's upload would be received before the 401. Nor
    may its route be `ADMITTED` or `SLOW`, or a stalled upload would hold a place.
    """
    async with request.form(max_files=1, max_fields=40) as form, in_line(request):
        if not isinstance(file := form.get("file"), UploadFile):
            raise RefusedError(
                422, "no_file", 'Send the file as the form field "file": curl -F file=@comments.csv'
            )
        given = [(key, text) for key, text in form.multi_items() if text and isinstance(text, str)]
        with TemporaryDirectory() as folder:
            path = Path(folder, "upload")
            with path.open("wb") as copy:
                await run_in_threadpool(shutil.copyfileobj, file.file, copy)
            fields = QueryParams([*request.query_params.multi_items(), *given])
            yield path, (file.filename or "upload")[-200:], fields


@asynccontextmanager
async def _uploaded_past(
    request: Request, caller: Caller, backend: Backend
) -> AsyncIterator[imports.Source]:
    async with uploaded(request) as (path, name, fields):
        site = await run_in_threadpool(chosen_site, backend.database, caller, fields.get("site"))
        columns = fields.get("column"), fields.get("status_column")
        yield imports.Source(path, name, site, *columns, fields.getlist("status"))


def _preview(path: Path, name: str, column: str | None) -> FilePreview:
    with open_table(path, column, name=name) as table:
        return FilePreview(
            column=table.column, sample=table.sample, skipped=table.skipped, rows=table.total
        )


def _digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _sent(spool: BinaryIO) -> Iterator[bytes]:
    with spool:
        spool.seek(0)
        while block := spool.read(2**16):
            yield block
