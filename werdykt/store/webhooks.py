"""Where events are pushed, how far each address has got, and the log of attempts."""

from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from werdykt.records import Delivery, Webhook
from werdykt.store import events
from werdykt.store.tables import deliveries, now, webhooks


class Endpoint(NamedTuple):
    id: int
    url: str
    secret: str
    delivered: int
    attempts: int


def add(db: Connection, url: str, secret: str) -> Webhook:
    """It gets the events from now on."""
    adding = webhooks.insert().values(
        url=url, secret=secret, delivered=events.latest(db), due_at=now()
    )
    return Webhook(
        id=db.execute(adding.returning(webhooks.c.id)).scalar_one(), url=url, secret=secret
    )


def every(db: Connection) -> list[Webhook]:
    query = select(webhooks.c.id, webhooks.c.url).order_by(webhooks.c.id)
    return [Webhook(**row) for row in db.execute(query).mappings()]


def remove(db: Connection, webhook: int) -> bool:
    return db.execute(webhooks.delete().where(webhooks.c.id == webhook)).rowcount > 0


def due(db: Connection) -> list[Endpoint]:
    query = select(*webhooks.c[Endpoint._fields]).where(
        webhooks.c.due_at <= now(), webhooks.c.delivered < events.latest(db)
    )
    return [Endpoint(*row) for row in db.execute(query.order_by(webhooks.c.due_at))]


def update(db: Connection, webhook: int, **values: Any) -> bool:
    return db.execute(webhooks.update().where(webhooks.c.id == webhook).values(values)).rowcount > 0


def log(db: Connection, webhook: int, delivery: Delivery) -> None:
    db.execute(deliveries.insert().values(webhook=webhook, **delivery.model_dump()))


def logged(db: Connection, webhook: int, limit: int) -> list[Delivery]:
    query = (
        select(deliveries).where(deliveries.c.webhook == webhook).order_by(deliveries.c.id.desc())
    )
    return [Delivery(**row) for row in db.execute(query.limit(limit)).mappings()]


def forget(db: Connection, before: datetime) -> None:
    db.execute(deliveries.delete().where(deliveries.c.at < before))
