"""Telling people of danger, a spike or a backlog, by e-mail or in their chat.

The first alert goes at once. Those of the next minutes wait, and go as one message.
"""

import logging
from datetime import timedelta
from functools import partial
from typing import get_args

from sqlalchemy import Connection

from werdykt.errors import RefusedError
from werdykt.jobs import alert_messages, messengers
from werdykt.jobs.couriers import Errands
from werdykt.pipelines.presets import PRESETS
from werdykt.records import Alert, Channel, Event, NewChannel
from werdykt.settings import Settings
from werdykt.store import channels, verdicts
from werdykt.store.channels import Receiver
from werdykt.store.database import Database
from werdykt.store.tables import now

_KINDS: tuple[Alert, ...] = get_args(Alert)
_LEASE = timedelta(seconds=4 * messengers.TIMEOUT)
_LONGEST_PAUSE = 600
_IN_A_MESSAGE = 2000

log = logging.getLogger(__name__)


def add(database: Database, new: NewChannel) -> Channel:
    address = messengers.address_of(new.url)
    with database.writing() as db:
        return channels.add(db, new, address)


def listed(database: Database) -> list[Channel]:
    with database.reading() as db:
        return [receiver.channel for receiver in channels.every(db)]


def remove(database: Database, channel: int) -> None:
    with database.writing() as db:
        channels.remove(db, _receiver(db, channel).channel.id)


def send_test(database: Database, settings: Settings, channel: int) -> None:
    with database.reading() as db:
        receiver = _receiver(db, channel)
    message = alert_messages.test(receiver.channel, dashboard_url(settings))
    arrived, failure = messengers.send(receiver.url, message)
    if failure:
        outcome = "The test did not reach everybody." if arrived else "The test did not arrive."
        remedy = "Check the address and its password or token, and add the channel again."
        refusal = RefusedError(424, "not_delivered", f"{outcome} {failure} {remedy}")
        raise refusal.because("test_failed", reason=failure)


def dashboard_url(settings: Settings) -> str:
    usual = f"http://localhost:{PRESETS[settings.pipeline].dashboard_port}"
    return (settings.dashboard_url or usual).rstrip("/")


def errands(database: Database, settings: Settings) -> Errands:
    """One for each channel that has alerts waiting. Other processes keep off meanwhile."""
    with database.reading() as db:
        if not channels.due(db, _KINDS):
            return {}
    with database.writing() as db:
        due = channels.due(db, _KINDS)
        for receiver in due:
            channels.update(db, receiver.channel.id, due_at=now() + _LEASE)
    return {f"channel {each.channel.id}": partial(_serve, database, settings, each) for each in due}


def _receiver(db: Connection, channel: int) -> Receiver:
    for receiver in channels.every(db):
        if receiver.channel.id == channel:
            return receiver
    raise RefusedError(404, "not_found", "There is no such channel. See: werdykt alerts list")


def _serve(database: Database, settings: Settings, receiver: Receiver) -> None:
    channel = receiver.channel
    with database.reading() as db:
        if not (waiting := channels.unsent(db, channel.id, _KINDS, _IN_A_MESSAGE)):
            return
        chosen = [event for event in waiting if alert_messages.kind_of(event) in channel.events]
        texts = _texts(db, chosen) if channel.with_text else {}

    state: dict[str, object] = {"delivered": waiting[-1].sequence, "due_at": now()}
    if chosen:
        message = alert_messages.merged(chosen, texts, channel, dashboard_url(settings))
        arrived, failure = messengers.send(receiver.url, message)
        if arrived:
            pause = timedelta(seconds=settings.alert_pause_seconds)
            state |= {"attempts": 0, "sent_at": now(), "due_at": now() + pause}
        else:
            log.warning("An alert did not arrive", extra={"facts": {"channel": channel.id}})
            pause = timedelta(seconds=min(2**receiver.attempts, _LONGEST_PAUSE))
            state = {"attempts": receiver.attempts + 1, "due_at": now() + pause}
        state["failure"] = failure
    with database.writing() as db:
        channels.update(db, channel.id, **state)


def _texts(db: Connection, alerts: list[Event]) -> dict[str, str]:
    rows = verdicts.by_ids(db, filter(None, (alert.verdict_id for alert in alerts)))
    return {
        name: alert_messages.quotable(row.verdict) for name, row in rows.items() if not row.erased
    }
