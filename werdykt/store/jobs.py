"""Files being analysed. The database alone knows what is left to do; a broker only nudges."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, RowMapping, bindparam, func, or_, select, true

from werdykt.files import Row
from werdykt.files.contents import excerpt
from werdykt.records import Caller, Job
from werdykt.store.cells import packed, unpacked
from werdykt.store.tables import job_chunks, job_rows, jobs, now
from werdykt.verdict import Comment, Notice, Verdict


class Chunk(NamedTuple):
    job: str
    first: int
    size: int


class Header(NamedTuple):
    """A job, and what only the server needs to know of it."""

    job: Job
    owner: str
    site: str
    columns: list[str]
    batch: bool


_DETAILS = Header._fields[1:]
_UNFINISHED = ("loading", "running")
_SAMPLED = 20  # rows


def add(db: Connection, header: Header, loading_until: datetime) -> None:
    job, details = header.job, {name: getattr(header, name) for name in _DETAILS}
    stored = job.model_dump(exclude={"column", "sample"})
    stored |= {"text_column": job.column, "loading_until": loading_until}
    db.execute(jobs.insert().values(**stored, **details))


def get(db: Connection, job_id: str) -> Header | None:
    row = db.execute(select(jobs).where(jobs.c.id == job_id)).mappings().first()
    return Header(_job(db, row), *(row[name] for name in _DETAILS)) if row else None


def latest(db: Connection, owner: Caller | None, limit: int) -> list[Job]:
    query = select(jobs).order_by(jobs.c.created_at.desc()).limit(limit)
    if owner:
        query = query.where(jobs.c.owner == owner.name, jobs.c.site == owner.site)
    return [_job(db, row) for row in db.execute(query).mappings().all()]


def update(db: Connection, job_id: str, **values: Any) -> None:
    db.execute(jobs.update().where(jobs.c.id == job_id).values(values))


def delete(db: Connection, job_id: str) -> None:
    db.execute(jobs.delete().where(jobs.c.id == job_id))


def stale(db: Connection, created_before: datetime) -> list[str]:
    ended = jobs.c.state.not_in(_UNFINISHED)
    return list(db.scalars(select(jobs.c.id).where(ended, jobs.c.created_at < created_before)))


def keep_loading(db: Connection, job_id: str, until: datetime) -> bool:
    """False if the job has been stopped, or given up for dead."""
    renewal = jobs.update().where(*_loading(job_id)).values(loading_until=until)
    return db.execute(renewal).rowcount > 0


def stop_loading(db: Connection, job_id: str, state: str, error: Notice | None = None) -> None:
    ending = {"state": state, "error": error and error.model_dump(), "loading_until": now()}
    db.execute(jobs.update().where(*_loading(job_id)).values(ending))


def cut_off(db: Connection, at: datetime) -> str | None:
    """A job that has some of its rows, and will get no more."""
    found: str | None = db.scalar(select(jobs.c.id).where(jobs.c.loading_until <= at).limit(1))
    return found


def halt(db: Connection, job_id: str) -> None:
    drop_chunks(db, job_id)
    unfinished = jobs.c.id == job_id, jobs.c.state.in_(_UNFINISHED)
    db.execute(jobs.update().where(*unfinished).values(state="cancelled"))


def add_rows(db: Connection, job_id: str, first: int, rows: Sequence[Row]) -> None:
    columns = _columns(db, job_id)
    stored = [_row(job_id, at, row, columns) for at, row in enumerate(rows, first)]
    db.execute(job_rows.insert(), stored)


def add_chunks(db: Connection, job_id: str, total: int, size: int) -> None:
    chunks = [Chunk(job_id, first, min(size, total - first)) for first in range(0, total, size)]
    db.execute(job_chunks.insert(), [chunk._asdict() for chunk in chunks])


def add_chunk(db: Connection, chunk: Chunk) -> None:
    db.execute(job_chunks.insert().values(chunk._asdict()))


def drop_with_rows(db: Connection, chunk: Chunk) -> bool:
    """False if the chunk was gone already."""
    db.execute(job_rows.delete().where(*_in(chunk)))
    return db.execute(job_chunks.delete().where(*_is(chunk))).rowcount > 0


def drop_rows(db: Connection, job_id: str) -> None:
    db.execute(job_rows.delete().where(job_rows.c.job == job_id))


def drop_first_rows(db: Connection, job_id: str, limit: int) -> bool:
    """False if there were none."""
    first = db.scalar(select(func.min(job_rows.c.position)).where(job_rows.c.job == job_id))
    if first is not None:
        db.execute(job_rows.delete().where(*_in(Chunk(job_id, first, limit))))
    return first is not None


def drop_chunks(db: Connection, job_id: str) -> None:
    db.execute(job_chunks.delete().where(job_chunks.c.job == job_id))


def free_chunks(db: Connection, limit: int, *, batch: bool) -> list[Chunk]:
    """By position, so that a small job is not stuck behind a large one."""
    free = or_(job_chunks.c.lease_until.is_(None), job_chunks.c.lease_until < now())
    query = select(*job_chunks.c[Chunk._fields]).join(jobs).where(free, jobs.c.batch == batch)
    return [Chunk(*row) for row in db.execute(query.order_by(job_chunks.c.first).limit(limit))]


def leased_chunks(db: Connection) -> int:
    return (
        db.scalar(
            select(func.count()).select_from(job_chunks).where(job_chunks.c.lease_until >= now())
        )
        or 0
    )


def offer(db: Connection, chunk: Chunk, until: datetime) -> None:
    """To whichever worker claims it first."""
    _lease(db, chunk, None, until, true())


def claim(db: Connection, chunk: Chunk, holder: str, until: datetime) -> bool:
    """False if another worker holds the chunk, it is done, or its job was cancelled."""
    free = job_chunks.c.holder.is_(None) | (job_chunks.c.lease_until < now())
    return _lease(db, chunk, holder, until, free)


def renew(db: Connection, chunk: Chunk, holder: str, until: datetime) -> bool:
    """False if the chunk is no longer this holder's."""
    return _lease(db, chunk, holder, until, job_chunks.c.holder == holder)


def comments(db: Connection, chunk: Chunk) -> dict[int, Comment]:
    query = select(job_rows.c.position, job_rows.c.comment).where(
        *_in(chunk), job_rows.c.result.is_(None)
    )
    return {
        at: Comment(**comment) for at, comment in db.execute(query.order_by(job_rows.c.position))
    }


def rows(db: Connection, chunk: Chunk) -> list[tuple[dict[str, Any], Comment | None]]:
    """Each row's cells, and its comment unless it is faulty, erased or done."""
    query = select(job_rows.c.cells, job_rows.c.comment).where(*_in(chunk))
    found = db.execute(query.order_by(job_rows.c.position))
    return [(cells, comment and Comment(**comment)) for cells, comment in found]


def finish(db: Connection, chunk: Chunk, verdicts: dict[int, Verdict]) -> bool:
    """False, and nothing is written, if another worker got there first."""
    if not db.execute(job_chunks.delete().where(*_is(chunk))).rowcount:
        return False
    if verdicts:
        row = (
            job_rows.c.job == chunk.job,
            job_rows.c.position == bindparam("at"),
            job_rows.c.result.is_(None),
        )
        results = [
            {"at": at, "result": _dump(verdict), "comment": None}
            for at, verdict in verdicts.items()
        ]
        db.execute(job_rows.update().where(*row), results)
    failed = (
        sum(verdict.error is not None for verdict in verdicts.values()) + chunk.size - len(verdicts)
    )
    update(db, chunk.job, done=jobs.c.done + chunk.size, failed=jobs.c.failed + failed)
    return True


def results(db: Connection, chunk: Chunk) -> list[tuple[dict[str, Any], Verdict | None]]:
    query = (
        select(job_rows.c.cells, job_rows.c.result).where(*_in(chunk)).order_by(job_rows.c.position)
    )
    columns, found = _columns(db, chunk.job), db.execute(query)
    return [(unpacked(cells, columns), result and Verdict(**result)) for cells, result in found]


def _job(db: Connection, row: RowMapping) -> Job:
    """The sample comes from the rows each time, so that erasing one removes it."""
    column, sample = row["text_column"], None
    if column and not row["imported"]:
        query = select(job_rows.c.cells).where(*_in(Chunk(row["id"], 0, _SAMPLED)))
        found = db.scalars(query.order_by(job_rows.c.position)).all()
        texts = (unpacked(cells, row["columns"]).get(column) for cells in found)
        sample = next((excerpt(str(text)) for text in texts if text), None)
    return Job(**{**row, "skipped": row["skipped"] or {}}, column=column, sample=sample)


def _lease(
    db: Connection, chunk: Chunk, holder: str | None, until: datetime, allowed: ColumnElement[bool]
) -> bool:
    leasing = job_chunks.update().where(*_is(chunk), allowed)
    return db.execute(leasing.values(holder=holder, lease_until=until)).rowcount > 0


def _loading(job_id: str) -> tuple[Any, ...]:
    return jobs.c.id == job_id, jobs.c.state == "loading"


def _columns(db: Connection, job_id: str) -> list[str]:
    return db.scalar(select(jobs.c["columns"]).where(jobs.c.id == job_id)) or []


def _is(chunk: Chunk) -> tuple[Any, ...]:
    return job_chunks.c.job == chunk.job, job_chunks.c.first == chunk.first


def _in(chunk: Chunk) -> tuple[Any, ...]:
    return job_rows.c.job == chunk.job, job_rows.c.position.between(
        chunk.first, chunk.first + chunk.size - 1
    )


def _dump(value: Comment | Verdict) -> dict[str, Any]:
    return value.model_dump(mode="json", exclude_defaults=True)


def _row(job_id: str, position: int, row: Row, columns: Sequence[str]) -> dict[str, Any]:
    """One that is too faulty to have a comment has its verdict at once."""
    return {
        "job": job_id,
        "position": position,
        "cells": packed(row.numbered_cells, columns),
        "author": row.author,
        "ref": row.ref,
        "comment": _dump(row.comment) if row.comment else None,
        "result": None if row.comment else _dump(row.failure()),
    }
