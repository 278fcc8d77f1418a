"""Starting a job from a file, following it, and getting its results."""

from pathlib import Path
from typing import BinaryIO

from sqlalchemy import Connection

from werdykt import turns
from werdykt.errors import RefusedError
from werdykt.files import ResultFormat, Table, open_results, open_table, translated
from werdykt.jobs import loading
from werdykt.moderation.backend import Backend
from werdykt.pipelines.presets import batch_judge
from werdykt.pipelines.retelling import retold
from werdykt.records import Caller, Job
from werdykt.store import events, jobs, verdicts
from werdykt.store.jobs import Chunk, Header
from werdykt.store.receipts import Receipt
from werdykt.store.tables import now
from werdykt.verdict import Notice, Tongue, Verdict

_CHUNK = 50
_BATCH_CHUNK = 2000  # one job at Google, if the daily cap allows
_AT_A_TIME = 200
_NOT_ANALYSED = Verdict(
    text="",
    action="hold",
    error=Notice(code="not_analysed", message="The job stopped before this row."),
)


def start(
    backend: Backend,
    caller: Caller,
    path: Path,
    name: str,
    column: str | None,
    *,
    batch: bool = False,
    receipt: Receipt | None = None,
) -> Job:
    if batch:
        batch_judge(backend.settings, None)  # refuses without Gemini
    with backend.database.reading() as db:
        if receipt and (made := receipt.made(db)):
            return _own(db, caller, made[0]).job
    with open_table(path, column, name=name) as table:
        job = new_job(name, table)
        header = Header(job, caller.name, caller.site, table.numbered_columns, batch)
        with loading.loaded(backend, header, table) as db:
            if receipt and (made := receipt.made(db)):  # its first try was loading too
                jobs.delete(db, job.id)
                return _own(db, caller, made[0]).job
            if receipt:
                receipt.keep(db, [job.id])
            jobs.add_chunks(db, job.id, job.total, _BATCH_CHUNK if batch else _CHUNK)
    return job.but(state="running")


def new_job(name: str, table: Table) -> Job:
    return Job(
        id=verdicts.new_id(),
        name=name,
        state="loading",
        total=table.total,
        done=0,
        failed=0,
        created_at=now(),
        column=table.column,
        sample=table.sample or None,
        skipped=table.skipped,
    )


def get(backend: Backend, caller: Caller, job_id: str) -> Job:
    with backend.database.reading() as db:
        return _own(db, caller, job_id).job


def listed(backend: Backend, caller: Caller) -> list[Job]:
    with backend.database.reading() as db:
        return jobs.latest(db, None if caller.role == "admin" else caller, limit=50)


def cancel(backend: Backend, caller: Caller, job_id: str) -> Job:
    """What is done stays available."""
    with backend.database.writing() as db:
        if (header := _own(db, caller, job_id)).job.state == "running":
            end(db, header, "cancelled")
        jobs.stop_loading(db, job_id, "cancelled")
        return _own(db, caller, job_id).job


def delete(backend: Backend, caller: Caller, job_id: str) -> None:
    loading.remove(backend.database, get(backend, caller, job_id).id)


def write_results(
    backend: Backend,
    caller: Caller,
    job_id: str,
    form: ResultFormat,
    stream: BinaryIO,
    explain_in: Tongue | None = None,
) -> None:
    with backend.database.reading() as db:
        header = _own(db, caller, job_id)
    if header.job.imported:
        message = "An import has no results to download. Its comments are in /verdicts."
        raise RefusedError(409, "no_results", message).because("file_job_is_import")
    if header.job.state in ("loading", "running"):
        raise RefusedError(
            409,
            "job_running",
            "The job has not finished. Wait for it, or cancel it.",
            retry_after=2,
        ).because("file_job_running")
    with open_results(stream, form, header.columns) as write:
        for first in range(0, header.job.total, _AT_A_TIME):
            with backend.database.reading() as db:
                page = jobs.results(db, Chunk(job_id, first, _AT_A_TIME))
            if len(page) < min(_AT_A_TIME, header.job.total - first):
                message = "The job's rows were not all stored, or are gone. Send the file again."
                raise RefusedError(409, "no_results", message).because("rows_missing")
            for cells, verdict in page:
                turns.give_way()
                write(cells, _told_in(explain_in, verdict or _NOT_ANALYSED))


def end(db: Connection, header: Header, state: str, error: Notice | None = None) -> None:
    job_id = header.job.id
    jobs.drop_chunks(db, job_id)
    jobs.update(db, job_id, state=state, error=error and error.model_dump())
    if header.job.imported:
        jobs.drop_rows(db, job_id)
    else:
        events.emit(db, header.site, "job.finished", details={"job": job_id, "state": state})


def _own(db: Connection, caller: Caller, job_id: str) -> Header:
    header = jobs.get(db, job_id) if job_id.isalnum() else None
    own = header and (header.owner, header.site) == (caller.name, caller.site)
    if header is None or not (own or caller.role == "admin"):
        raise RefusedError(
            404, "not_found", "You have no such job. Check its id; old jobs are deleted."
        ).because("file_job_gone")
    return header


def _told_in(tongue: Tongue | None, verdict: Verdict) -> Verdict:
    if tongue and (error := verdict.error):
        return verdict.but(error=error.but(message=translated(error.message, tongue)))
    if tongue and tongue != verdict.language:
        return verdict.but(**retold(verdict, "auto", tongue))
    return verdict
