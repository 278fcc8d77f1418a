"""Readers' reports. A reporter is kept only as a hash that differs from comment to comment."""

import hashlib

from sqlalchemy import Connection, func, select

from werdykt.store.database import upsert
from werdykt.store.tables import reports, verdicts
from werdykt.store.verdicts import Kept, fetch, with_cases


def add(db: Connection, kept: Kept, reporter: str) -> bool:
    """False if this reader has reported the comment before."""
    hidden = hashlib.sha256(f"{kept.verdict_id} {reporter}".encode()).hexdigest()[:32]
    adding = (
        upsert(db.dialect.name, reports)
        .values(seq=kept.seq, reporter=hidden)
        .on_conflict_do_nothing()
    )
    return db.execute(adding.returning(reports.c.seq)).first() is not None


def count(db: Connection, kept: Kept) -> int:
    return (
        db.scalar(select(func.count()).select_from(reports).where(reports.c.seq == kept.seq)) or 0
    )


def undecided(db: Connection, offset: int, limit: int) -> list[Kept]:
    """Reported comments, the least likely to be normal first."""
    query = with_cases().where(
        verdicts.c.seq.in_(select(reports.c.seq)),
        verdicts.c.decided_by != "moderator",
        verdicts.c.superseded_by.is_(None),
    )
    return fetch(
        db, query.order_by(verdicts.c.score.desc(), verdicts.c.seq).offset(offset).limit(limit)
    )
