"""Analysing a job, a chunk at a time. A chunk has one holder at a time, and is recorded once."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from tenacity import retry, retry_if_exception, wait_fixed

from werdykt import turns
from werdykt.errors import WerdyktError
from werdykt.jobs import imports, leases
from werdykt.jobs.uploads import end
from werdykt.moderation.backend import Backend
from werdykt.pipelines.presets import batch_judge
from werdykt.store import jobs
from werdykt.store.faults import StoreError
from werdykt.store.jobs import Chunk, Header
from werdykt.store.spending import StoredLedger
from werdykt.verdict import Notice, Verdict

_OFFERED_AT_MOST = 32


def work_here(backend: Backend, *, batch: bool = False) -> bool:
    """Run one waiting chunk in this process. False if there was none."""
    taken = _take(backend, 1, batch=batch)
    for chunk in taken:
        run(backend, chunk)
    return bool(taken)


def offer(backend: Backend, send: Callable[[Chunk], None]) -> None:
    """Keep the broker supplied. A chunk that it loses is offered again when its lease ends."""
    with backend.database.reading() as db:
        room = _OFFERED_AT_MOST - jobs.leased_chunks(db)
    for chunk in _take(backend, max(0, room), batch=False):
        send(chunk)


def run(backend: Backend, chunk: Chunk) -> None:
    """Unless somebody else does: a broker may deliver an offer late, or twice."""
    holder = secrets.token_hex(8)

    def renew() -> bool:
        with backend.database.writing() as db:
            return jobs.renew(db, chunk, holder, leases.end(backend.settings))

    with backend.database.writing() as db:
        header = jobs.get(db, chunk.job)
        if header is None or not jobs.claim(db, chunk, holder, leases.end(backend.settings)):
            return
    with (
        suppress(turns.AbandonedError),
        turns.working() as work,
        leases.kept(renew, backend.settings.job_lease_seconds, on_loss=work.leave),
    ):
        if header.job.imported:
            imports.run_chunk(backend, header, chunk)
            return
        try:
            verdicts = _analyse(backend, header, chunk)
        except StoreError:
            raise  # no fault of the job's, so the chunk is tried again
        except WerdyktError as error:
            with backend.database.writing() as db:
                if jobs.renew(db, chunk, holder, leases.end(backend.settings)):
                    end(db, header, "failed", Notice(code="batch_failed", message=str(error)))
        else:
            _record(backend, chunk, verdicts)


def _analyse(backend: Backend, header: Header, chunk: Chunk) -> dict[int, Verdict]:
    with backend.database.reading() as db:
        comments = jobs.comments(db, chunk)
    pipeline = backend.pipeline()
    if header.batch:
        ledger, running = StoredLedger(backend.database), partial(_is_running, backend, chunk.job)
        judge = batch_judge(backend.settings, ledger, still_wanted=running)
        pipeline = replace(pipeline, judge=judge)
    return dict(zip(comments, pipeline.analyze(comments.values(), remember=False), strict=True))


def _is_running(backend: Backend, job: str) -> bool:
    with backend.database.reading() as db:
        header = jobs.get(db, job)
    return header is not None and header.job.state == "running"


def _may_pass(error: BaseException) -> bool:
    return isinstance(error, StoreError) and error.cause != "database_damaged"


@retry(retry=retry_if_exception(_may_pass), wait=wait_fixed(2))
def _record(backend: Backend, chunk: Chunk, verdicts: dict[int, Verdict]) -> None:
    """They may have been paid for, so they wait for the database to recover."""
    with backend.database.writing() as db:
        if jobs.finish(db, chunk, verdicts):
            header = jobs.get(db, chunk.job)
            if header and header.job.done == header.job.total:
                end(db, header, "done")


def _take(backend: Backend, count: int, *, batch: bool) -> list[Chunk]:
    with backend.database.reading() as db:
        if not jobs.free_chunks(db, count, batch=batch):
            return []
    with backend.database.writing() as db:
        chunks = jobs.free_chunks(db, count, batch=batch)
        for chunk in chunks:
            jobs.offer(db, chunk, leases.end(backend.settings))
    return chunks
