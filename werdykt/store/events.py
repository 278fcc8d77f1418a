"""The outbox. An event is written in the transaction of the change that it tells of."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection, func, select

from werdykt.records import Event
from werdykt.store.tables import events, now
from werdykt.verdict import Action, Label


def emit(
    db: Connection,
    site: str,
    kind: str,
    verdict_id: str | None = None,
    ref: str | None = None,
    label: Label | None = None,
    action: Action | None = None,
    details: dict[str, Any] | None = None,
) -> None:
    """No text goes in an event, so that erasing never has to rewrite one."""
    about = {"site": site, "verdict_id": verdict_id, "ref": ref, "label": label, "action": action}
    db.execute(events.insert().values(type=kind, at=now(), details=details or {}, **about))


def after(db: Connection, site: str, sequence: int, limit: int, prefix: str = "") -> list[Event]:
    query = select(events).where(
        events.c.site == site, events.c.sequence > sequence, events.c.type.startswith(prefix)
    )
    return [
        Event(**row)
        for row in db.execute(query.order_by(events.c.sequence).limit(limit)).mappings()
    ]


def latest(db: Connection) -> int:
    return db.scalar(select(func.max(events.c.sequence))) or 0


def happened(db: Connection, site: str, kind: str, since: datetime) -> bool:
    return (
        site
        in db.scalars(
            select(events.c.site).where(events.c.type == kind, events.c.at >= since)
        ).all()
    )
