"""Counts by day and language, kept up to date so that trends need not read every verdict.

A comment counts once, as it stands now, on the day on which its present wording arrived. Work
(`queued`, `decided` and the like) counts on the day on which it was done. Counts outlast erasure.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import cache

from sqlalchemy import (
    ColumnElement,
    Connection,
    Insert,
    Subquery,
    case,
    func,
    select,
    true,
    union_all,
)

from werdykt.case import CaseState
from werdykt.records import RisingPhrase, Tally, TallyLanguage
from werdykt.store.database import upsert
from werdykt.store.tables import phrases, recounts, tallies, verdicts
from werdykt.store.verdicts import VerdictRow
from werdykt.verdict import LIKELY, Verdict

_LONGEST_PHRASE = 40
_NOTHING = 1e-6  # what is left of a sum of scores that were all taken back

Count = tuple[str | None, str, float]  # language, measure, how much to add

# Searching finds by these what `_counts` has counted.
_BY_A_PERSON = verdicts.c.decided_by == "moderator"
COUNTED = verdicts.c.superseded_by.is_(None) & verdicts.c.import_key.is_(None)
CLEARED = _BY_A_PERSON & verdicts.c.label.is_not_distinct_from("non-toxic")
UNREAD = (verdicts.c.previous["action"].as_string() == "hold") & ~_BY_A_PERSON
CORRECTED = verdicts.c.decision == case(
    (verdicts.c.score >= LIKELY, "non-toxic"), (verdicts.c.score < LIKELY, "toxic")
)


def _counts(state: CaseState) -> list[Count]:
    if state.superseded_by:
        return []
    machine, standing = state.machine, state.standing
    cleared = standing.by_a_person and standing.label == "non-toxic"
    opposite = "non-toxic" if (machine.score or 0) >= LIKELY else "toxic"
    was_held = state.previous is not None and state.previous.action == "hold"
    fates = {
        "moderated": standing.by_a_person,
        "corrected": machine.score is not None and standing.decision == opposite,
        "unread": was_held and not standing.by_a_person,
    }
    measures = {
        standing.label or "failed",
        *([] if cleared else machine.categories.likely()),
        *(f"check_{finding.check}" for finding in machine.findings),
        *(fate for fate, met in fates.items() if met),
    }
    return [
        (machine.language, "score", machine.score or 0),
        *((machine.language, measure, 1) for measure in sorted(measures)),
    ]


def add_verdicts(db: Connection, day: date, numbered: Sequence[tuple[int, CaseState]]) -> None:
    queued = [(state.machine.language, "queued", 1.0) for _, state in numbered if state.waiting]
    add(db, day, [*queued, *(count for _, state in numbered for count in _counts(state))])
    _add_phrases(db, day, [(seq, state.machine) for seq, state in numbered])


def follow(db: Connection, row: VerdictRow, before: CaseState, after: CaseState) -> None:
    """Count a stored comment as it stands after a step. An imported one was never counted."""
    if row.columns["import_key"] is not None:
        return
    day, old, new = row.received_at.date(), _counts(before), _counts(after)
    if old != new:
        add(db, day, [*new, *((language, measure, -amount) for language, measure, amount in old)])
    if before.machine.spans != after.machine.spans:
        db.execute(phrases.delete().where(phrases.c.seq == row.seq))
        _add_phrases(db, day, [(row.seq, after.machine)])


def add(db: Connection, day: date, counts: Iterable[Count]) -> None:
    sums: dict[tuple[str, str], float] = defaultdict(float)
    for language, measure, amount in counts:
        sums[language if language in ("pl", "en") else "other", measure] += amount
    rows = [
        {"day": day, "language": code, "measure": m, "count": n}
        for (code, m), n in sums.items()
        if n
    ]
    if rows:
        db.execute(_adding(db.dialect.name), rows)


@cache  # building it takes longer than running it
def _adding(dialect: str) -> Insert:
    insert = upsert(dialect, tallies)
    return insert.on_conflict_do_update(
        index_elements=["day", "language", "measure"],
        set_={"count": tallies.c["count"] + insert.excluded["count"]},
    )


def _add_phrases(db: Connection, day: date, numbered: Sequence[tuple[int, Verdict]]) -> None:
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


def in_language(language: str | None) -> ColumnElement[bool]:
    """Of verdicts. None means any."""
    if language == "other":
        return func.coalesce(verdicts.c.language, "").not_in(["pl", "en"])
    return true() if language is None else verdicts.c.language == language


def since(
    db: Connection, day: date, language: TallyLanguage | None, *, recounted: bool
) -> list[Tally]:
    """With `recounted`, the days that an earlier release counted follow today's rules too."""
    source = _recounted() if recounted else tallies
    query = select(source).where(source.c.day >= day, source.c["count"] > _NOTHING)
    if language:
        query = query.where(source.c.language == language)
    return [Tally(**row) for row in db.execute(query.order_by(source.c.day)).mappings()]


def _recounted() -> Subquery:
    both = union_all(select(tallies), select(recounts)).subquery()
    key = both.c["day", "language", "measure"]
    return select(*key, func.sum(both.c["count"]).label("count")).group_by(*key).subquery()


def total_since(db: Connection, day: date, measure: str) -> int:
    query = select(func.sum(tallies.c["count"])).where(
        tallies.c.day >= day, tallies.c.measure == measure
    )
    return round(db.scalar(query) or 0)


def rising(
    db: Connection, today: date, language: TallyLanguage | None, days: int = 7, limit: int = 15
) -> list[RisingPhrase]:
    """Highlighted phrases of the last days that most outnumber those of the days before."""
    recent = func.sum(case((phrases.c.day > today - timedelta(days), 1), else_=0))
    before = func.count() - recent
    query = (
        select(phrases.c.phrase, recent.label("recent"), before.label("before"))
        .join(verdicts)
        .where(phrases.c.day > today - timedelta(2 * days))
        .where(COUNTED, ~CLEARED, in_language(language))
        .group_by(phrases.c.phrase)
        .having(recent > before, recent > 1)
        .order_by(((recent + 2.0) / (before + 2.0)).desc(), phrases.c.phrase)
    )
    return [RisingPhrase(**row) for row in db.execute(query.limit(limit)).mappings()]
