"""Pushing events to a site, in order and at least once, as Standard Webhooks."""

import base64
import json
import secrets
from contextlib import suppress
from datetime import UTC, timedelta
from email.utils import parsedate_to_datetime
from fnmatch import fnmatchcase
from functools import partial
from http import HTTPStatus
from typing import Any, NamedTuple, get_args

import httpx
import standardwebhooks
from sqlalchemy import Connection

from werdykt.errors import RefusedError
from werdykt.jobs.couriers import Errands
from werdykt.moderation.backend import Backend
from werdykt.records import Alert, Delivery, Event, Webhook, WebhookChange
from werdykt.store import events, webhooks
from werdykt.store.tables import now
from werdykt.store.webhooks import Endpoint

_TYPES = (
    "verdict.decided", "verdict.undone", "verdict.reanalysed", "verdict.expired",
    "verdict.superseded", "verdict.erased", "job.finished",
    *(f"alert.{kind}" for kind in get_args(Alert)),
)  # fmt: skip
_TIMEOUT = 15
_LEASE = timedelta(seconds=4 * _TIMEOUT)
_ATTEMPTS = 20  # about eight hours; after that the site can still read the event from /events
_LONGEST_PAUSE = 3600
_LONGEST_ASKED_PAUSE = 86_400
_IN_A_TURN = 100


class _Attempt(NamedTuple):
    delivery: Delivery
    gone: bool = False
    retry_after: float = 0


def add(backend: Backend, site: str, url: str, wanted: list[str] | None = None) -> Webhook:
    _check_types(wanted)
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    with backend.database.writing() as db:
        return webhooks.add(db, site, url, secret, wanted)


def listed(backend: Backend) -> list[Webhook]:
    with backend.database.reading() as db:
        return webhooks.every(db)


def change(backend: Backend, webhook: int, asked: WebhookChange) -> Webhook:
    _check_types(asked.events)
    with backend.database.writing() as db:
        if values := asked.model_dump(exclude_none=True):
            woken = {"attempts": 0, "due_at": now()} if asked.disabled is False else {}
            webhooks.update(db, webhook, **values, **woken)
        return _find(db, webhook)


def remove(backend: Backend, webhook: int) -> None:
    with backend.database.writing() as db:
        if not webhooks.remove(db, webhook):
            raise _not_found()


def deliveries(backend: Backend, webhook: int) -> list[Delivery]:
    with backend.database.reading() as db:
        return webhooks.logged(db, _find(db, webhook).id, limit=200)


def errands(backend: Backend) -> Errands:
    """One for each address that has events waiting. Other processes keep off meanwhile."""
    with backend.database.reading() as db:
        if not webhooks.due(db):
            return {}
    with backend.database.writing() as db:
        due = webhooks.due(db)
        for endpoint in due:
            webhooks.update(db, endpoint.id, due_at=now() + _LEASE)
    return {f"webhook {each.id}": partial(_serve, backend, each) for each in due}


def _find(db: Connection, webhook: int) -> Webhook:
    for each in webhooks.every(db):
        if each.id == webhook:
            return each
    raise _not_found()


def _not_found() -> RefusedError:
    return RefusedError(404, "not_found", "There is no such webhook. See /webhooks.")


def _check_types(patterns: list[str] | None) -> None:
    for pattern in patterns or ():
        if not any(fnmatchcase(kind, pattern) for kind in _TYPES):
            message = f'No event is called "{pattern}". Choose from: {", ".join(_TYPES)}.'
            raise RefusedError(422, "unknown_event", message)


def _serve(backend: Backend, endpoint: Endpoint) -> None:
    """Until an event fails, or none is left."""
    reached, earlier_attempts = endpoint.delivered, endpoint.attempts
    with httpx.Client(timeout=_TIMEOUT, follow_redirects=False) as client:
        while waiting := _after(backend, endpoint.site, reached):
            for event in waiting:
                if any(fnmatchcase(event.type, pattern) for pattern in endpoint.events or ["*"]):
                    attempt = _push(client, endpoint, event, earlier_attempts + 1)
                    if not _record(backend, endpoint, attempt):
                        return
                    earlier_attempts = 0
            reached = waiting[-1].sequence
    with backend.database.writing() as db:
        webhooks.update(db, endpoint.id, delivered=reached, attempts=0, due_at=now())


def _after(backend: Backend, site: str, sequence: int) -> list[Event]:
    with backend.database.reading() as db:
        return events.after(db, site, sequence, _IN_A_TURN)


def _push(client: httpx.Client, endpoint: Endpoint, event: Event, number: int) -> _Attempt:
    fields, at = event.model_dump(mode="json"), now()
    body = json.dumps(fields | {"timestamp": fields["at"]}, separators=(",", ":"))
    # A restored backup gives out its numbers again, but never at the same moments.
    name = f"evt_{event.sequence}_{event.at:%Y%m%d%H%M%S%f}"
    headers = {
        "content-type": "application/json",
        "webhook-id": name,
        "webhook-timestamp": str(int(at.timestamp())),
        "webhook-signature": standardwebhooks.Webhook(endpoint.secret).sign(name, at, body),
    }
    delivery = partial(Delivery, sequence=event.sequence, attempt=number, at=at)
    try:
        with client.stream("POST", endpoint.url, content=body, headers=headers) as response:
            return _Attempt(
                delivery(delivered=response.is_success, outcome=f"HTTP {response.status_code}"),
                gone=response.status_code == HTTPStatus.GONE,
                retry_after=_seconds(response.headers.get("retry-after", "")),
            )
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        return _Attempt(delivery(delivered=False, outcome=type(error).__name__))


def _seconds(retry_after: str) -> float:
    """The header holds a number of them, or a date."""
    with suppress(ValueError, OverflowError):
        if retry_after.isdecimal():
            return int(retry_after)
        moment = parsedate_to_datetime(retry_after)
        return (moment.replace(tzinfo=moment.tzinfo or UTC) - now()).total_seconds()
    return 0


def _record(backend: Backend, endpoint: Endpoint, attempt: _Attempt) -> bool:
    """Whether to go on to the next event."""
    delivery = attempt.delivery
    finished = delivery.delivered or (delivery.attempt >= _ATTEMPTS and not attempt.gone)
    state: dict[str, Any]
    if attempt.gone:
        state = {"disabled": True, "attempts": 0, "due_at": now()}
    elif finished:
        state = {"delivered": delivery.sequence, "attempts": 0, "due_at": now() + _LEASE}
    else:
        usual = min(2 ** (delivery.attempt - 1), _LONGEST_PAUSE)
        pause = max(usual, min(attempt.retry_after, _LONGEST_ASKED_PAUSE))
        state = {"attempts": delivery.attempt, "due_at": now() + timedelta(seconds=pause)}
    with backend.database.writing() as db:
        if webhooks.update(db, endpoint.id, **state):
            webhooks.log(db, endpoint.id, delivery)
        return finished and webhooks.is_enabled(db, endpoint.id)
