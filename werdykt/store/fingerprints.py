"""Keys by which copies of a comment are found: of rejected ones, and of all in the last hour."""

from collections.abc import Collection, Mapping
from datetime import datetime
from functools import cache
from itertools import cycle

from sqlalchemy import Connection, Insert, bindparam, func, select

from werdykt.pipelines.checks.repeat import MOST_KEYS
from werdykt.store.database import upsert
from werdykt.store.tables import fingerprints, now, recent_texts, verdicts
from werdykt.store.verdicts import VerdictRow, fetch, with_cases

_NOT_MADE_YET = -1  # no key is negative; a migration marks earlier rejections with it
_MOST_CANDIDATES = 10

# Built once, since they run for nearly every comment. A fixed number of keys keeps the SQL fixed.
_KEYS = [f"key_{number}" for number in range(MOST_KEYS)]
_SHARING_A_KEY = (
    select(fingerprints.c.seq)
    .join(verdicts)
    .where(fingerprints.c.key.in_([bindparam(name) for name in _KEYS]))
    # The `+ ""` keeps SQLite off the index on `action`, so that it starts from the keys.
    .where(verdicts.c.action + "" == "reject", verdicts.c.decided_by == "moderator")
    .group_by(fingerprints.c.seq)
    .order_by(func.count().desc(), fingerprints.c.seq.desc())
    .limit(_MOST_CANDIDATES)
)
_COPIES = (
    select(verdicts.c.site, verdicts.c.ref)
    .join_from(recent_texts, verdicts, recent_texts.c.verdict_id == verdicts.c.verdict_id)
    .where(recent_texts.c.key == bindparam("key"), recent_texts.c.at > bindparam("since"))
    .where(verdicts.c.superseded_by.is_(None))
    .limit(_MOST_CANDIDATES)
)


def add_rejected(db: Connection, row: VerdictRow, keys: Collection[int]) -> None:
    db.execute(fingerprints.delete().where(fingerprints.c.seq == row.seq))
    if keys:
        db.execute(fingerprints.insert(), [{"seq": row.seq, "key": key} for key in keys])


def rejected(db: Connection, keys: Collection[int]) -> list[VerdictRow]:
    """Those that share the most of these keys, and whose rejection still stands."""
    numbers = db.scalars(_SHARING_A_KEY, dict(zip(_KEYS, cycle(keys)))).all()
    found = fetch(db, with_cases().where(verdicts.c.seq.in_(numbers))) if numbers else []
    return sorted(found, key=lambda row: numbers.index(row.seq))


def not_made_yet(db: Connection, limit: int) -> list[VerdictRow]:
    marked = select(fingerprints.c.seq).where(fingerprints.c.key == _NOT_MADE_YET).limit(limit)
    return fetch(db, with_cases().where(verdicts.c.seq.in_(marked)))


def add_recent(db: Connection, keys: Mapping[str, int]) -> None:
    """By the ids of their verdicts."""
    if keys:
        rows = [{"verdict_id": name, "key": key, "at": now()} for name, key in keys.items()]
        db.execute(_adding_recent(db.dialect.name), rows)


@cache  # building it takes longer than running it
def _adding_recent(dialect: str) -> Insert:
    return upsert(dialect, recent_texts).on_conflict_do_nothing()


def recent_copies(db: Connection, key: int, since: datetime) -> list[tuple[str, str | None]]:
    """The site and the `ref` of a few of them."""
    return [(row.site, row.ref) for row in db.execute(_COPIES, {"key": key, "since": since})]


def forget_recent(db: Connection, before: datetime) -> None:
    db.execute(recent_texts.delete().where(recent_texts.c.at < before))
