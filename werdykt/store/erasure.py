"""Removing a comment from everywhere it was kept. Its verdict stays, as a tombstone."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import ColumnElement, Connection, select

from werdykt.store import cases
from werdykt.store.tables import history, job_rows, phrases, reports, verdicts
from werdykt.store.verdicts import Kept
from werdykt.verdict import Notice, Verdict

_PERSONAL = ("comment", "result", "folded", "text_hash", "author", "thread", "decision", "previous")
_ERASED = Notice(code="erased", message="The comment was erased.")
TOMBSTONE = Verdict(text="", action="hold", error=_ERASED)


def erase(db: Connection, numbers: Sequence[int]) -> None:
    cases.close(db, *numbers)
    for table in (phrases, reports):
        db.execute(table.delete().where(table.c.seq.in_(numbers)))
    db.execute(history.update().where(history.c.seq.in_(numbers)).values(reason=None))
    emptied = dict.fromkeys(_PERSONAL) | {"erased": True, "hard": False}
    db.execute(verdicts.update().where(verdicts.c.seq.in_(numbers)).values(emptied))


def erase_from_jobs(db: Connection, column: str, value: str) -> None:
    """The rows of uploaded files that have this `author` or `ref`."""
    emptied = dict.fromkeys(["author", "ref", "comment"])
    result = TOMBSTONE.model_dump(mode="json")
    db.execute(
        job_rows.update()
        .where(job_rows.c[column] == value)
        .values(**emptied, cells={}, result=result)
    )


def with_earlier_wordings(db: Connection, kept: Kept) -> list[int]:
    ref = kept.row["ref"]
    return (
        [kept.seq]
        if ref is None
        else _numbers(db, verdicts.c.ref == ref, verdicts.c.seq <= kept.seq)
    )


def expired(db: Connection, flagged: bool, before: datetime, limit: int) -> list[int]:
    conditions = ~verdicts.c.erased, verdicts.c.flagged == flagged, verdicts.c.received_at < before
    return _numbers(db, *conditions, limit=limit)


def _numbers(
    db: Connection, *conditions: ColumnElement[bool], limit: int | None = None
) -> list[int]:
    return list(db.scalars(select(verdicts.c.seq).where(*conditions).limit(limit)))
