"""Pushing events to a site, in order and at least once, signed as Standard Webhooks."""

import base64
import secrets
from datetime import timedelta

import httpx
import standardwebhooks

from werdykt.errors import RefusedError
from werdykt.moderation.backend import Backend
from werdykt.records import Delivery, Event, Webhook
from werdykt.store import events, webhooks
from werdykt.store.tables import now
from werdykt.store.webhooks import Endpoint

_TIMEOUT = 10
_LEASE = timedelta(seconds=6 * _TIMEOUT)
_ATTEMPTS = 20  # about eight hours; after that the site can still read the event from /events
_LONGEST_PAUSE = 3600
_IN_A_TURN = 100


def add(backend: Backend, site: str, url: str) -> Webhook:
    with backend.database.writing() as db:
        return webhooks.add(
            db, site, url, "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
        )


def listed(backend: Backend) -> list[Webhook]:
    with backend.database.reading() as db:
        return webhooks.every(db)


def remove(backend: Backend, webhook: int) -> None:
    with backend.database.writing() as db:
        if not webhooks.remove(db, webhook):
            raise RefusedError(404, "not_found", "There is no such webhook. See /webhooks.")


def deliveries(backend: Backend, webhook: int) -> list[Delivery]:
    with backend.database.reading() as db:
        return webhooks.logged(db, webhook, limit=200)


def deliver_due(backend: Backend) -> bool:
    """Serve one address that has events waiting. False if there was none."""
    with backend.database.reading() as db:
        if not webhooks.due(db):
            return False
    with backend.database.writing() as db:
        if not (due := webhooks.due(db)):
            return False
        endpoint = due[0]
        webhooks.update(db, endpoint.id, due_at=now() + _LEASE)  # other processes keep off
        waiting = events.after(db, endpoint.site, endpoint.delivered, _IN_A_TURN)
    with httpx.Client(timeout=_TIMEOUT, follow_redirects=False) as client:
        for place, event in enumerate(waiting):
            delivery = _push(client, endpoint, event, attempt=1 if place else endpoint.attempts + 1)
            if not _record(backend, endpoint, delivery, last=event is waiting[-1]):
                break
    return True


def _push(client: httpx.Client, endpoint: Endpoint, event: Event, attempt: int) -> Delivery:
    body, at, name = event.model_dump_json(), now(), f"evt_{event.sequence}"
    headers = {
        "content-type": "application/json",
        "webhook-id": name,
        "webhook-timestamp": str(int(at.timestamp())),
        "webhook-signature": standardwebhooks.Webhook(endpoint.secret).sign(name, at, body),
    }
    try:
        with client.stream("POST", endpoint.url, content=body, headers=headers) as response:
            delivered, outcome = response.is_success, f"HTTP {response.status_code}"
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        delivered, outcome = False, type(error).__name__
    return Delivery(
        sequence=event.sequence, attempt=attempt, at=at, delivered=delivered, outcome=outcome
    )


def _record(backend: Backend, endpoint: Endpoint, delivery: Delivery, *, last: bool) -> bool:
    """Whether to go on to the next event."""
    finished = delivery.delivered or delivery.attempt >= _ATTEMPTS
    if finished:
        state = {
            "delivered": delivery.sequence,
            "attempts": 0,
            "due_at": now() if last else now() + _LEASE,
        }
    else:
        pause = timedelta(seconds=min(2 ** (delivery.attempt - 1), _LONGEST_PAUSE))
        state = {"attempts": delivery.attempt, "due_at": now() + pause}
    with backend.database.writing() as db:
        if still_there := webhooks.update(db, endpoint.id, **state):
            webhooks.log(db, endpoint.id, delivery)
    return finished and still_there
