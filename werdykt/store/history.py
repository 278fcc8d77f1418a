"""Who did what to a verdict, when and why. Only erasure ever changes a line."""

from collections.abc import Iterable

from sqlalchemy import Connection, select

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
