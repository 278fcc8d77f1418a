"""Open cases, their leases and their votes. A case's row goes when it is closed."""

from collections.abc import Sequence
from datetime import datetime
from enum import IntEnum
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, exists, func, or_, select

from werdykt.records import Choice
from werdykt.store import tallies, verdicts
from werdykt.store.database import upsert
from werdykt.store.tables import cases, now, votes
from werdykt.store.verdicts import Kept
from werdykt.verdict import Notice, Verdict


class Tier(IntEnum):
    """Higher tiers are read first."""

    ORDINARY = 0
    AUDIT = 1
    FLAGGED = 2  # by many readers, or by a failure: the score says nothing about these
    APPEAL = 3
    THREAT = 4


_TIERS = {
    "threat": Tier.THREAT,
    "appeal": Tier.APPEAL,
    "disputed": Tier.APPEAL,
    "many_reports": Tier.FLAGGED,
    "failed": Tier.FLAGGED,
    "audit": Tier.AUDIT,
}


class Ballot(NamedTuple):
    voter: str
    label: Choice | None  # None: this moderator may not vote
    rule: str | None


def open_new(db: Connection, numbered: Sequence[tuple[int, Verdict]], at: datetime) -> None:
    if numbered:
        db.execute(
            cases.insert(),
            [_row(seq, v, v.review_reasons) | {"opened_at": at} for seq, v in numbered],
        )


def open_or_add_to(db: Connection, kept: Kept, *reasons: Notice) -> None:
    merged = list({reason.code: reason for reason in (*kept.reasons, *reasons)}.values())
    row = _row(kept.seq, kept.machine_verdict, merged)
    db.execute(
        upsert(db.dialect.name, cases)
        .values(**row, opened_at=now())
        .on_conflict_do_update(index_elements=["seq"], set_=row)
    )
    verdicts.update(db, kept, flagged=True)
    if not kept.waiting:
        tallies.add(db, now().date(), [(kept.row["language"], "queued", 1)])


def update(db: Connection, kept: Kept, **values: Any) -> None:
    db.execute(cases.update().where(cases.c.seq == kept.seq).values(values))


def close(db: Connection, *numbers: int) -> None:
    for table in (cases, votes):
        db.execute(table.delete().where(table.c.seq.in_(numbers)))


def cast(db: Connection, kept: Kept, ballot: Ballot) -> None:
    db.execute(votes.delete().where(votes.c.seq == kept.seq, votes.c.voter == ballot.voter))
    db.execute(votes.insert().values(seq=kept.seq, **ballot._asdict()))


def ballots(db: Connection, kept: Kept) -> list[Ballot]:
    query = select(votes.c.voter, votes.c.label, votes.c.rule).where(votes.c.seq == kept.seq)
    return [Ballot(*row) for row in db.execute(query)]


def ranked(by: str, limit: int | None = None) -> Select[Any]:
    """The numbers of the first cases. Descending throughout, so that one index serves."""
    return select(cases.c.seq).order_by(*_order(by)).limit(limit)


def among(
    db: Connection,
    numbers: Select[Any],
    by: str,
    *conditions: ColumnElement[bool],
    limit: int | None = None,
) -> list[Kept]:
    query = select(cases.c.seq).where(cases.c.seq.in_(numbers.correlate(None)), *conditions)
    chosen = db.scalars(query.order_by(*_order(by)).limit(limit)).all()
    found = verdicts.fetch(
        db, verdicts.with_cases(only_waiting=True).where(cases.c.seq.in_(chosen))
    )
    return sorted(found, key=lambda kept: chosen.index(kept.seq))


def free_for(voter: str, is_admin: bool) -> ColumnElement[bool]:
    """Not claimed, and this moderator's vote would count."""
    own = (votes.c.seq == cases.c.seq) & (votes.c.voter == voter)
    fresh = ~cases.c.escalated & ~exists().where(own)
    for_admin = cases.c.escalated & ~exists().where(own, votes.c.label.is_(None))
    return _unclaimed() & (fresh | for_admin if is_admin else fresh)


def count(db: Connection, from_tier: Tier = Tier.ORDINARY) -> int:
    return db.scalar(select(func.count()).select_from(cases).where(cases.c.tier >= from_tier)) or 0


def oldest(db: Connection) -> datetime | None:
    opened_at: datetime | None = db.scalar(select(func.min(cases.c.opened_at)))
    return opened_at


def overdue(db: Connection, opened_before: datetime, limit: int) -> list[Kept]:
    """Threats and appeals never are: they wait for a person."""
    query = verdicts.with_cases(only_waiting=True).where(
        cases.c.opened_at < opened_before,
        cases.c.tier < Tier.APPEAL,
        _unclaimed(),
    )
    return verdicts.fetch(db, query.limit(limit))


def _unclaimed() -> ColumnElement[bool]:
    return or_(cases.c.lease_until.is_(None), cases.c.lease_until < now())


def _order(by: str) -> tuple[ColumnElement[Any], ...]:
    return cases.c.tier.desc(), cases.c[by].desc(), cases.c.seq.desc()


def _row(seq: int, verdict: Verdict, reasons: Sequence[Notice]) -> dict[str, Any]:
    tier = max(
        (_TIERS.get(reason.code, Tier.ORDINARY) for reason in reasons), default=Tier.ORDINARY
    )
    by_chance = tier == Tier.AUDIT  # ranking the audit by score would bias it when it is cut short
    return {
        "seq": seq,
        "tier": int(tier),
        "uncertainty": 0 if by_chance else verdict.uncertainty or 0,
        "toxicity": 0 if by_chance else verdict.score or 0,
        "reasons": [reason.model_dump() for reason in reasons],
    }
