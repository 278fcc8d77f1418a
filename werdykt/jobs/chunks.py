"""Analysing a job, a chunk at a time. A chunk may be run twice, but is recorded once."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta

from werdykt.errors import WerdyktError
from werdykt.jobs import imports
from werdykt.jobs.uploads import end
from werdykt.moderation.backend import Backend
from werdykt.pipelines.presets import batch_judge
from werdykt.store import jobs
from werdykt.store.jobs import Chunk
from werdykt.store.spending import StoredLedger
from werdykt.store.tables import now
from werdykt.verdict import Notice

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
    with backend.database.writing() as db:
        header = jobs.get(db, chunk.job)
        if header is None or not jobs.lease(db, chunk, _lease_end(backend)):
            return
        comments = {} if header.job.imported else jobs.comments(db, chunk)
    if header.job.imported:
        with _keeping_the_lease(backend, chunk):
            imports.run_chunk(backend, header, chunk)
        return
    pipeline = backend.pipeline()
    try:
        if header.batch:
            judge = batch_judge(backend.settings, StoredLedger(backend.database))
            pipeline = replace(pipeline, judge=judge)
        with _keeping_the_lease(backend, chunk):
            verdicts = pipeline.analyze(comments.values(), remember=False)
    except WerdyktError as error:
        with backend.database.writing() as db:
            if jobs.lease(db, chunk, None):
                end(db, header, "failed", Notice(code="batch_failed", message=str(error)))
        return
    with backend.database.writing() as db:
        if jobs.finish(db, chunk, dict(zip(comments, verdicts, strict=True))):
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
            jobs.lease(db, chunk, _lease_end(backend))
    return chunks


@contextmanager
def _keeping_the_lease(backend: Backend, chunk: Chunk) -> Iterator[None]:
    """A judge can take far longer than a lease, and the lease must end soon after a crash."""
    done = threading.Event()

    def renew() -> None:
        while not done.wait(backend.settings.job_lease_seconds / 3):
            with backend.database.writing() as db:
                jobs.lease(db, chunk, _lease_end(backend))

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _lease_end(backend: Backend) -> datetime:
    return now() + timedelta(seconds=backend.settings.job_lease_seconds)
