"""Copying a file's rows into the database, where any machine can reach them, and out again."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from sqlalchemy import Connection

from werdykt import turns
from werdykt.errors import RefusedError
from werdykt.files import Row
from werdykt.jobs import leases
from werdykt.moderation.backend import Backend
from werdykt.store import health, jobs
from werdykt.store.database import Database
from werdykt.store.faults import StoreError
from werdykt.store.jobs import Header
from werdykt.store.tables import now
from werdykt.verdict import Notice

# A write of so much keeps a live request waiting for some milliseconds.
_ROWS_AT_A_TIME, _CHARACTERS_AT_A_TIME = 200, 500_000
_INTERRUPTED = Notice(
    code="upload_interrupted",
    message="The upload was cut off before all its rows were stored. Send the file again.",
)


@contextmanager
def loaded(backend: Backend, header: Header, rows: Iterable[Row]) -> Iterator[Connection]:
    """Add the job with its rows, and give the transaction in which it starts to run."""
    database, settings, job_id = backend.database, backend.settings, header.job.id

    def renew() -> bool:
        with database.writing() as db:
            return jobs.keep_loading(db, job_id, leases.end(settings))

    @contextmanager
    def still_loading() -> Iterator[Connection]:
        with database.writing() as db:
            if not jobs.keep_loading(db, job_id, leases.end(settings)):
                message = "The job was stopped while its file was being read. Send the file again."
                raise RefusedError(409, "upload_stopped", message)
            yield db

    with database.writing() as db:
        jobs.add(db, header, leases.end(settings))
    try:
        with leases.kept(renew, settings.job_lease_seconds):
            for first, page in _pages(rows):
                if first:  # one page takes no more than a request may
                    health.check_room_for_upload(database)
                with still_loading() as db:
                    jobs.add_rows(db, job_id, first, page)
            with still_loading() as db:
                jobs.update(db, job_id, state="running", loading_until=None)
                yield db
    except BaseException as error:
        with suppress(StoreError), database.writing() as db:  # else its lease will run out
            jobs.stop_loading(db, job_id, "failed", _notice(error))
        raise


def clear_away(database: Database) -> bool:
    """End one upload that was cut off, and throw its rows away. False if there was none."""
    with database.reading() as db:
        if jobs.cut_off(db, now()) is None:
            return False
    with database.writing() as db:
        if (job_id := jobs.cut_off(db, now())) is None:
            return False
        jobs.stop_loading(db, job_id, "failed", _INTERRUPTED)
    _unload(database, job_id)
    with database.erasing() as db:
        jobs.update(db, job_id, loading_until=None)
    return True


def remove(database: Database, job_id: str) -> None:
    with database.writing() as db:
        jobs.halt(db, job_id)
    _unload(database, job_id)
    with database.erasing() as db:
        jobs.delete(db, job_id)


def _pages(rows: Iterable[Row]) -> Iterator[tuple[int, list[Row]]]:
    """Each with the position of its first row."""
    page: list[Row] = []
    first = characters = 0
    for row in rows:
        turns.give_way()
        page.append(row)
        characters += len(str(row.cells)) + (len(row.comment.text) if row.comment else 0)
        if len(page) == _ROWS_AT_A_TIME or characters >= _CHARACTERS_AT_A_TIME:
            yield first, page
            first, page, characters = first + len(page), [], 0
    if page:
        yield first, page


def _unload(database: Database, job_id: str) -> None:
    """In small writes: deleting takes as much room in SQLite's log as storing did."""
    more = True
    while more:
        with database.writing() as db:
            more = jobs.drop_first_rows(db, job_id, _ROWS_AT_A_TIME)


def _notice(error: BaseException) -> Notice:
    if isinstance(error, StoreError):
        return Notice(code=error.cause, message=f"{error} Then send the file again.")
    return _INTERRUPTED
