"""Counts by day and language, kept as verdicts arrive so that trends need not read them all."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import cache

from sqlalchemy import Connection, Insert, case, func, select

from werdykt.records import RisingPhrase, Tally
from werdykt.store.database import upsert
from werdykt.store.tables import phrases, tallies
from werdykt.verdict import Verdict

_LONGEST_PHRASE = 40

Count = tuple[str | None, str, float]  # language, measure, how much to add


def add(db: Connection, day: date, counts: Iterable[Count]) -> None:
    sums: dict[tuple[str, str], float] = defaultdict(float)
    for language, measure, amount in counts:
        sums[language if language in ("pl", "en") else "other", measure] += amount
    db.execute(
        _adding(db.dialect.name),
        [{"day": day, "language": code, "measure": m, "count": n} for (code, m), n in sums.items()],
    )


@cache  # building it takes longer than running it
def _adding(dialect: str) -> Insert:
    insert = upsert(dialect, tallies)
    return insert.on_conflict_do_update(
        index_elements=["day", "language", "measure"],
        set_={"count": tallies.c["count"] + insert.excluded["count"]},
    )


def add_verdicts(db: Connection, day: date, numbered: Sequence[tuple[int, Verdict]]) -> None:
    add(db, day, (count for _, verdict in numbered for count in _counts(verdict)))
    found = {
        (seq, as_phrase(span.text))
        for seq, verdict in numbered
        for span in verdict.spans
        if len(span.text) <= _LONGEST_PHRASE and "\0" not in span.text
    }
    if found:
        db.execute(
            phrases.insert(), [{"seq": seq, "phrase": text, "day": day} for seq, text in found]
        )


def as_phrase(text: str) -> str:
    return " ".join(text.lower().split())


def since(db: Connection, day: date) -> list[Tally]:
    query = select(tallies).where(tallies.c.day >= day).order_by(tallies.c.day)
    return [Tally(**row) for row in db.execute(query).mappings()]


def total_since(db: Connection, day: date, measure: str) -> int:
    query = select(func.sum(tallies.c["count"])).where(
        tallies.c.day >= day, tallies.c.measure == measure
    )
    return round(db.scalar(query) or 0)


def rising(db: Connection, today: date, days: int = 7, limit: int = 15) -> list[RisingPhrase]:
    """Highlighted phrases of the last days that most outnumber those of the days before."""
    recent = func.sum(case((phrases.c.day > today - timedelta(days), 1), else_=0))
    before = func.count() - recent
    query = (
        select(phrases.c.phrase, recent.label("recent"), before.label("before"))
        .where(phrases.c.day > today - timedelta(2 * days))
        .group_by(phrases.c.phrase)
        .having(recent > before, recent > 1)
        .order_by(((recent + 2.0) / (before + 2.0)).desc(), phrases.c.phrase)
    )
    return [RisingPhrase(**row) for row in db.execute(query.limit(limit)).mappings()]


def _counts(verdict: Verdict) -> list[Count]:
    measures = verdict.categories.likely()
    measures += {f"check_{finding.check}" for finding in verdict.findings}
    measures += [verdict.label or "failed", *["queued"] * verdict.needs_review]
    return [
        (verdict.language, "score", verdict.score or 0),
        *((verdict.language, m, 1) for m in measures),
    ]
