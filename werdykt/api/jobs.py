import hashlib
import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Annotated, BinaryIO

from fastapi import APIRouter, Query, Request
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from werdykt.api.dependencies import ADMITTED, IdempotencyKey, Service, TheBackend
from werdykt.errors import RefusedError
from werdykt.files import ResultFormat
from werdykt.jobs import uploads
from werdykt.moderation.backend import Backend
from werdykt.records import Caller, Job, Page
from werdykt.store.receipts import Receipt

router = APIRouter(tags=["Jobs"])

_MEDIA_TYPES = {
    "jsonl": "application/jsonl",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_FIELDS = {
    "file": {"type": "string", "format": "binary"},
    "column": {
        "type": "string",
        "description": "The column with the comments, if it has an unusual name.",
    },
}
_FORM = {
    "multipart/form-data": {
        "schema": {"type": "object", "required": ["file"], "properties": _FIELDS}
    }
}


@router.post(
    "/jobs",
    status_code=202,
    dependencies=[ADMITTED],
    openapi_extra={"requestBody": {"required": True, "content": _FORM}},
)
async def start_job(
    request: Request,
    caller: Service,
    backend: TheBackend,
    batch: Annotated[bool, Query(description="Use Gemini's Batch API.")] = False,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """Analyse a file in the background. Its rows do not enter the queue or the history."""
    # Read here and not as a parameter, or a stranger's upload would be received before the 401.
    async with request.form(max_files=1, max_fields=5) as form:
        file, column = form.get("file"), form.get("column") or request.query_params.get("column")
        if not isinstance(file, UploadFile) or isinstance(column, UploadFile):
            raise RefusedError(
                422, "no_file", 'Send the file as the form field "file": curl -F file=@comments.csv'
            )
        return await run_in_threadpool(
            _start, backend, caller, file, column, batch, idempotency_key
        )


@router.get("/jobs")
def list_jobs(caller: Service, backend: TheBackend) -> Page[Job]:
    """Your latest jobs; an admin sees everybody's."""
    return Page(items=uploads.listed(backend, caller))


@router.get("/jobs/{job_id}")
def get_job(job_id: str, caller: Service, backend: TheBackend) -> Job:
    return uploads.get(backend, caller, job_id)


@router.post("/jobs/{job_id}/cancel")
def cancel_job(job_id: str, caller: Service, backend: TheBackend) -> Job:
    return uploads.cancel(backend, caller, job_id)


@router.delete("/jobs/{job_id}", status_code=204)
def delete_job(job_id: str, caller: Service, backend: TheBackend) -> None:
    """Stop it, and remove its rows and results."""
    uploads.delete(backend, caller, job_id)


@router.get("/jobs/{job_id}/results", response_class=StreamingResponse)
def get_results(
    job_id: str,
    caller: Service,
    backend: TheBackend,
    form: Annotated[ResultFormat, Query(alias="format")] = "jsonl",
) -> StreamingResponse:
    """One result a row, in the file's order."""
    spool = TemporaryFile()  # noqa: SIM115 - closed once it has been sent
    try:
        uploads.write_results(backend, caller, job_id, form, spool)
    except BaseException:
        spool.close()
        raise
    headers = {"Content-Disposition": f'attachment; filename="werdykt-{job_id}.{form}"'}
    return StreamingResponse(_sent(spool), headers=headers, media_type=_MEDIA_TYPES[form])


def _start(
    backend: Backend,
    caller: Caller,
    file: UploadFile,
    column: str | None,
    batch: bool,
    key: str | None,
) -> Job:
    with TemporaryDirectory() as folder:
        path = Path(folder, "upload")
        with path.open("w+b") as copy:
            shutil.copyfileobj(file.file, copy)
            copy.seek(0)
            request = hashlib.file_digest(copy, "sha256").digest() + repr((column, batch)).encode()
        receipt = Receipt.of(caller, key, request) if key else None
        return uploads.start(
            backend,
            caller,
            path,
            (file.filename or "upload")[-200:],
            column,
            batch=batch,
            receipt=receipt,
        )


def _sent(spool: BinaryIO) -> Iterator[bytes]:
    with spool:
        spool.seek(0)
        while block := spool.read(2**16):
            yield block
