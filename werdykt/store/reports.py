"""Readers' reports. A reporter is kept only as a hash that differs from comment to comment."""

import hashlib
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from werdykt.store.tables import reports, verdicts
from werdykt.store.verdicts import VerdictRow, page, with_cases, wordings


class Earlier(NamedTuple):
    reporter: str
    illegal: bool


def made_by(db: Connection, row: VerdictRow, reporter: str) -> Earlier | None:
    """This reader's report on the comment, in any of its wordings."""
    ids = db.scalars(select(verdicts.c.verdict_id).where(wordings(row)))
    names = [_hidden(verdict_id, reporter) for verdict_id in ids]
    known = select(*reports.c[Earlier._fields]).where(
        reports.c.seq == row.seq, reports.c.reporter.in_(names)
    )
    return next((Earlier(*found) for found in db.execute(known).all()), None)


def add(db: Connection, row: VerdictRow, reporter: str, *, illegal: bool) -> None:
    hidden = _hidden(row.verdict_id, reporter)
    db.execute(reports.insert().values(seq=row.seq, reporter=hidden, illegal=illegal))


def mark_illegal(db: Connection, row: VerdictRow, earlier: Earlier) -> None:
    own = reports.c.seq == row.seq, reports.c.reporter == earlier.reporter
    db.execute(reports.update().where(*own).values(illegal=True))


def count(db: Connection, row: VerdictRow) -> int:
    return db.scalar(select(func.count()).select_from(reports).where(reports.c.seq == row.seq)) or 0


def move(db: Connection, old: int, new: int) -> None:
    db.execute(reports.update().where(reports.c.seq == old).values(seq=new))


def undecided(db: Connection, offset: int, limit: int) -> tuple[list[VerdictRow], bool]:
    """Reported comments, the least likely to be normal first, and whether there are more."""
    query = with_cases().where(
        verdicts.c.seq.in_(select(reports.c.seq)),
        verdicts.c.decided_by != "moderator",
        verdicts.c.superseded_by.is_(None),
    )
    return page(db, query.order_by(verdicts.c.score.desc(), verdicts.c.seq).offset(offset), limit)


def _hidden(verdict_id: str, reporter: str) -> str:
    return hashlib.sha256(f"{verdict_id} {reporter}".encode()).hexdigest()[:32]
