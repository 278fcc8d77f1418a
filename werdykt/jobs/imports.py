"""Importing a file of past comments: here and now, or as a job of the server's."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from werdykt.files import Row, open_table
from werdykt.jobs.loading import loaded
from werdykt.jobs.uploads import end, new_job
from werdykt.moderation import past
from werdykt.moderation.backend import Backend
from werdykt.moderation.hindsight import hindsight
from werdykt.moderation.past import Decided, PastFile
from werdykt.records import Caller, Import, ImportPreview, Job
from werdykt.store import jobs
from werdykt.store.jobs import Chunk, Header

_AT_A_TIME = 100  # a write of so many keeps a live request waiting for some milliseconds


class Source(NamedTuple):
    """A file, and what its owner said of how to read it."""

    path: Path
    name: str
    site: str
    column: str | None
    status_column: str | None
    told: Sequence[str]

    @contextmanager
    def opened(self) -> Iterator[PastFile]:
        with open_table(self.path, self.column, name=self.name) as table:
            yield PastFile.survey(table, self.site, self.status_column, self.told)


def run_here(backend: Backend, file: PastFile, by: str, on_rows: Callable[[int], None]) -> Import:
    """Each batch is committed, so the same call after an interruption does only what is left."""
    done = file.plan
    for rows in _batches(file):
        batch = past.analysed(backend, done.site, rows)
        with backend.database.writing() as db:
            done = past.keep(db, done, batch, by)
        on_rows(len(rows))
    return done.but(hindsight=hindsight(backend, done.site))


def preview(source: Source) -> ImportPreview:
    with source.opened() as file:
        table = file.table
        return ImportPreview(
            column=table.column, sample=table.sample, skipped=table.skipped, plan=file.plan
        )


def start(backend: Backend, caller: Caller, source: Source) -> Job:
    with source.opened() as file:
        job = new_job(source.name, file.table).but(total=file.total, imported=file.plan)
        header = Header(job, caller.name, source.site, [], batch=False)
        with loaded(backend, header, map(_as_row, file)) as db:
            jobs.add_chunks(db, job.id, job.total, _AT_A_TIME)
    return job.but(state="running")


def run_chunk(backend: Backend, header: Header, chunk: Chunk) -> None:
    """The last chunk of an import is empty, and stands for its summary."""
    if not chunk.size:
        found = hindsight(backend, header.site)
        # The file may have held a comment that was erased earlier.
        with backend.database.erasing() as db:
            if so_far := _take_off(db, chunk):
                jobs.update(db, chunk.job, imported=so_far.but(hindsight=found).model_dump())
                end(db, header, "done")
        return
    with backend.database.reading() as db:
        rows = [
            Decided(cells.get("key", ""), cells.get("meaning", ""), comment)
            for cells, comment in jobs.rows(db, chunk)
        ]
    batch = past.analysed(backend, header.site, rows)
    with backend.database.writing() as db:
        kept = {cells.get("key") for cells, _ in jobs.rows(db, chunk)}
        if so_far := _take_off(db, chunk):
            unerased = [row if row.key in kept else row._replace(comment=None) for row in rows]
            so_far = past.keep(db, so_far, batch._replace(rows=unerased), header.owner)
            done = so_far.added + so_far.known + so_far.failed
            jobs.update(
                db, chunk.job, imported=so_far.model_dump(), done=done, failed=so_far.failed
            )
            if done == header.job.total:
                jobs.add_chunk(db, Chunk(chunk.job, done, 0))


def _take_off(db: Connection, chunk: Chunk) -> Import | None:
    """The import so far. None if it was cancelled, or another worker got there first."""
    header = jobs.get(db, chunk.job) if jobs.drop_with_rows(db, chunk) else None
    return header.job.imported if header else None


def _batches(file: PastFile) -> Iterator[list[Decided]]:
    rows = iter(file)
    while batch := list(islice(rows, _AT_A_TIME)):
        yield batch


def _as_row(decided: Decided) -> Row:
    comment, cells = decided.comment, {"key": decided.key, "meaning": decided.meaning}
    if comment is None:
        return Row(0, cells, fault="it could not be read.")
    return Row(0, cells, comment, author=comment.author, ref=comment.ref)
