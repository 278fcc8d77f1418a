"""What the history says of a period. It outlasts erasure, and leaves imports aside."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby

from sqlalchemy import ColumnElement, Connection, func, or_, select, tuple_

from werdykt.records import Entry
from werdykt.store.tables import history, verdicts

_COMMENT = func.coalesce(verdicts.c.ref, verdicts.c.verdict_id)  # the same for all its wordings
_UNEVENTFUL = ("analysed", "imported", "superseded", "suggested")


def comments(db: Connection, site: str | None, start: datetime, end: datetime) -> int:
    """How many were sent or edited."""
    sent = select(verdicts.c.site, _COMMENT).join(history).distinct()
    sent = sent.where(history.c.kind == "analysed", *_within(site, start, end))
    return db.scalar(select(func.count()).select_from(sent.subquery())) or 0


def eventful(
    db: Connection, site: str | None, start: datetime, end: datetime
) -> Iterator[list[Entry]]:
    """Up to the end, the history of each comment that met with more than being published."""
    held = (history.c.kind == "analysed") & (history.c.action != "publish")
    notable = or_(history.c.kind.not_in(_UNEVENTFUL), held)
    chosen = (
        select(verdicts.c.site, _COMMENT).join(history).where(notable, *_within(site, start, end))
    )
    query = (
        select(history, verdicts.c.verdict_id, verdicts.c.site, _COMMENT.label("comment"))
        .join(verdicts)
        .where(tuple_(verdicts.c.site, _COMMENT).in_(chosen.correlate(None)), history.c.at < end)
        .order_by(verdicts.c.site, _COMMENT, history.c.id)
    )
    lines = db.execute(query.execution_options(yield_per=1000)).mappings()
    for _, own in groupby(lines, lambda line: (line["site"], line["comment"])):
        yield [Entry(**line) for line in own]


def _within(site: str | None, start: datetime, end: datetime) -> list[ColumnElement[bool]]:
    return [history.c.at >= start, history.c.at < end, *([verdicts.c.site == site] if site else [])]
