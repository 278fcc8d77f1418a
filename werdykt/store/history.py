"""Who did what to a verdict, when and why. Only erasure ever changes a line."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, func, select

from werdykt.records import Entry
from werdykt.store.tables import history, verdicts
from werdykt.store.verdicts import VerdictRow, wordings


def append(db: Connection, numbered: Iterable[tuple[int, Entry]]) -> None:
    rows = [{"seq": seq, **entry.model_dump(exclude={"verdict_id"})} for seq, entry in numbered]
    if rows:
        db.execute(history.insert(), rows)


def of(db: Connection, row: VerdictRow) -> list[Entry]:
    """Oldest first, from the comment's first verdict on if it has been edited."""
    query = select(history, verdicts.c.verdict_id).join(verdicts).where(wordings(row))
    return [Entry(**line) for line in db.execute(query.order_by(history.c.id)).mappings()]


def of_each(db: Connection, rows: Sequence[VerdictRow]) -> list[list[Entry]]:
    """In one query, apart from the few comments that have been edited."""
    query = select(history, verdicts.c.verdict_id).join(verdicts).order_by(history.c.id)
    own = defaultdict(list)
    for line in db.execute(query.where(history.c.seq.in_([row.seq for row in rows]))).mappings():
        own[line["seq"]].append(Entry(**line))
    ref = verdicts.c.ref
    repeated = select(ref).where(ref.in_({row.ref for row in rows})).group_by(ref)
    edited = set(db.scalars(repeated.having(func.count() > 1)))
    return [of(db, row) if row.ref in edited else own[row.seq] for row in rows]
