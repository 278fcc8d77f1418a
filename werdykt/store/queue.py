"""Open cases, in the order in which they are read."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, exists, func, or_, select, true, tuple_

from werdykt.case import Tier
from werdykt.store import tables, verdicts
from werdykt.store.tables import cases, now, votes
from werdykt.store.verdicts import VerdictRow

Condition = ColumnElement[bool]

NEVER_CUT: Condition = cases.c.tier >= Tier.REPORTED
IN_AUDIT: Condition = cases.c.tier == Tier.AUDIT


def ranked(
    db: Connection, by: str, *conditions: Condition, limit: int, offset: int = 0
) -> tuple[list[VerdictRow], bool]:
    """A page of them, and whether there are more."""
    query = select(cases.c.seq).where(*conditions).order_by(*_order(by))
    chosen = db.scalars(query.offset(offset).limit(limit + 1)).all()
    waiting = verdicts.with_cases(only_waiting=True).where(cases.c.seq.in_(chosen))
    return verdicts.page(db, waiting.order_by(*_order(by)), limit)


def within(db: Connection, by: str, room: int) -> Condition:
    """The cases that are never cut, and the first `room` of the others."""
    if room <= 0:
        return NEVER_CUT
    others = select(*_key(by)).where(~NEVER_CUT).order_by(*_order(by))
    last = db.execute(others.offset(room - 1).limit(1)).first()
    return true() if last is None else tuple_(*_key(by)) >= tuple_(*last)


def of_site(site: str | None) -> list[Condition]:
    """No condition at all for every site, since SQLite counts a whole table much faster."""
    return [] if site is None else [cases.c.site == site]


def free_for(voter: str, is_admin: bool) -> Condition:
    """Not claimed, and this moderator's vote would count."""
    own = (votes.c.seq == cases.c.seq) & (votes.c.voter == voter)
    fresh = ~cases.c.escalated & ~exists().where(own)
    for_admin = cases.c.escalated & ~exists().where(own, votes.c.label.is_(None))
    return _unclaimed() & (fresh | for_admin if is_admin else fresh)


def held_by(moderator: str) -> Condition:
    return (cases.c.claimed_by == moderator) & ~_unclaimed()


def other_than(verdict_ids: Sequence[str]) -> list[Condition]:
    named = select(tables.verdicts.c.seq).where(tables.verdicts.c.verdict_id.in_(verdict_ids))
    return [cases.c.seq.not_in(named)] if verdict_ids else []


def count(db: Connection, *conditions: Condition) -> int:
    return db.scalar(select(func.count()).select_from(cases).where(*conditions)) or 0


def count_up_to(db: Connection, most: int, condition: Condition) -> int:
    some = select(cases.c.seq).where(condition).limit(max(0, most)).subquery()
    return db.scalar(select(func.count()).select_from(some)) or 0


def oldest(db: Connection, *conditions: Condition) -> datetime | None:
    first = select(cases.c.opened_at).where(*conditions).order_by(cases.c.opened_at).limit(1)
    opened_at: datetime | None = db.scalar(first)
    return opened_at


def backlogs(db: Connection, lowest: Tier) -> list[tuple[str, int, datetime]]:
    """For each site, how many cases of this tier or a higher one wait, and since when."""
    query = select(cases.c.site, func.count(), func.min(cases.c.opened_at))
    rows = db.execute(query.where(cases.c.tier >= lowest).group_by(cases.c.site))
    return [(site, waiting, since) for site, waiting, since in rows]


def overdue(db: Connection, opened_before: datetime, limit: int) -> list[VerdictRow]:
    """Without those that never expire, which would fill every page."""
    query = verdicts.with_cases(only_waiting=True).where(
        cases.c.opened_at < opened_before, cases.c.tier < Tier.APPEAL, _unclaimed()
    )
    return verdicts.fetch(db, query.limit(limit))


def _unclaimed() -> Condition:
    return or_(cases.c.lease_until.is_(None), cases.c.lease_until < now())


def _key(by: str) -> tuple[ColumnElement[Any], ...]:
    return cases.c.tier, cases.c[by], cases.c.seq


def _order(by: str) -> list[ColumnElement[Any]]:
    """Descending throughout, so that one index serves."""
    return [column.desc() for column in _key(by)]
