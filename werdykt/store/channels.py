"""Where people are alerted, and how far each channel has got."""

from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Executable, exists, or_, select

from werdykt.records import Alert, Channel, Event, NewChannel
from werdykt.store.events import latest
from werdykt.store.tables import channels, events, now


class Receiver(NamedTuple):
    """A channel, and what only the server may know of it."""

    channel: Channel
    url: str
    attempts: int


def add(db: Connection, new: NewChannel, address: str) -> Channel:
    """It gets the alerts from now on."""
    adding = channels.insert().values(
        **new.model_dump(), address=address, delivered=latest(db), due_at=now()
    )
    return _receivers(db, adding.returning(channels))[0].channel


def every(db: Connection) -> list[Receiver]:
    return _receivers(db, select(channels).order_by(channels.c.id))


def remove(db: Connection, channel: int) -> None:
    db.execute(channels.delete().where(channels.c.id == channel))


def update(db: Connection, channel: int, **values: Any) -> None:
    db.execute(channels.update().where(channels.c.id == channel).values(values))


def due(db: Connection, kinds: tuple[Alert, ...]) -> list[Receiver]:
    waiting = exists().where(*_unsent(kinds))
    return _receivers(db, select(channels).where(channels.c.due_at <= now(), waiting))


def unsent(db: Connection, channel: int, kinds: tuple[Alert, ...], limit: int) -> list[Event]:
    query = select(events).where(channels.c.id == channel, *_unsent(kinds))
    rows = db.execute(query.order_by(events.c.sequence).limit(limit)).mappings()
    return [Event(**row) for row in rows]


def _unsent(kinds: tuple[Alert, ...]) -> list[ColumnElement[bool]]:
    return [
        events.c.type.in_([f"alert.{kind}" for kind in kinds]),
        events.c.sequence > channels.c.delivered,
        or_(channels.c.site.is_(None), channels.c.site == events.c.site),
    ]


def _receivers(db: Connection, query: Executable) -> list[Receiver]:
    rows = db.execute(query).mappings().all()
    return [Receiver(Channel(**row), row["url"], row["attempts"]) for row in rows]
