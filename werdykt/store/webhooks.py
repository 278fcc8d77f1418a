"""Where events are pushed, how far each address has got, and the log of attempts."""

from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, exists, select

from werdykt.records import Delivery, Webhook
from werdykt.store.events import latest
from werdykt.store.tables import deliveries, events, now, webhooks


class Endpoint(NamedTuple):
    id: int
    site: str
    url: str
    secret: str
    delivered: int
    attempts: int
    events: list[str] | None = None


def add(
    db: Connection, site: str, url: str, secret: str, wanted: list[str] | None = None
) -> Webhook:
    """It gets the site's events from now on."""
    given: dict[str, Any] = {"site": site, "url": url, "secret": secret, "events": wanted}
    adding = webhooks.insert().values(**given, delivered=latest(db), due_at=now())
    return Webhook(id=db.execute(adding.returning(webhooks.c.id)).scalar_one(), **given)


def every(db: Connection) -> list[Webhook]:
    query = select(*webhooks.c["id", "site", "url", "events", "disabled"]).order_by(webhooks.c.id)
    return [Webhook(**row) for row in db.execute(query).mappings()]


def remove(db: Connection, webhook: int) -> bool:
    return db.execute(webhooks.delete().where(webhooks.c.id == webhook)).rowcount > 0


def due(db: Connection) -> list[Endpoint]:
    unsent = events.c.site == webhooks.c.site, events.c.sequence > webhooks.c.delivered
    query = select(*webhooks.c[Endpoint._fields]).where(
        ~webhooks.c.disabled, webhooks.c.due_at <= now(), exists().where(*unsent)
    )
    return [Endpoint(*row) for row in db.execute(query.order_by(webhooks.c.due_at))]


def is_enabled(db: Connection, webhook: int) -> bool:
    return bool(db.scalar(select(~webhooks.c.disabled).where(webhooks.c.id == webhook)))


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
