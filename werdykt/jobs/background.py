"""The server's background threads. Any number of processes may run them side by side."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from werdykt import turns
from werdykt.jobs import alerts, chunks, learning, loading, webhooks
from werdykt.jobs.couriers import Couriers
from werdykt.jobs.housekeeping import keep_house
from werdykt.moderation.backend import Backend
from werdykt.store import health
from werdykt.store.database import Database
from werdykt.store.faults import StoreError

Chore = Callable[[], bool | None]  # true: there is more to do at once
_GRACE = 3
_SHARE_FOR_PAGES = 0.002  # of the time

log = logging.getLogger(__name__)


@contextmanager
def running(backend: Backend) -> Iterator[None]:
    stop = threading.Event()
    couriers = Couriers(
        partial(webhooks.errands, backend),
        partial(alerts.errands, backend.database, backend.settings),
    )
    chores: dict[str, tuple[Chore, float]] = {
        "jobs": (_job_chore(backend), 0.3),
        "batches": (partial(chunks.work_here, backend, batch=True), 2),
        "deliveries": (couriers.send_out, 0.5),
        "housekeeping": (partial(keep_house, backend), 15),
        "learning": (learning.Tutor(backend).tend, 1),
        "uploads": (partial(loading.clear_away, backend.database), 2),
        "scrubbing": (backend.database.scrub, 2),
        "checking": (_checking_chore(backend.database), 15),
    }
    threads = [
        threading.Thread(target=_repeat, args=(*chore, stop), name=name, daemon=True)
        for name, chore in chores.items()
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for thread in threads:
            thread.join(_GRACE)  # whatever is cut short is taken up again when its lease ends
        couriers.wait(_GRACE)


def _job_chore(backend: Backend) -> Chore:
    if backend.settings.broker_url:
        from werdykt.jobs.workers import sender

        return partial(chunks.offer, backend, sender(backend.settings))
    return partial(chunks.work_here, backend)


def _checking_chore(database: Database) -> Chore:
    """So that the log tells of trouble, and `/ready` of damage that no request has met."""
    pages_due = 0.0

    def check() -> None:
        nonlocal pages_due
        health.check_writing(database)
        if (started := time.monotonic()) >= pages_due:
            health.check_pages(database)
            pages_due = started + (time.monotonic() - started) / _SHARE_FOR_PAGES

    return check


def _repeat(chore: Chore, pause: float, stop: threading.Event) -> None:
    while not stop.is_set():
        try:
            with turns.working():
                more = chore()
            stop.wait(0 if more else pause)
        except StoreError as fault:
            log.error("Background work waits. %s", fault)
            stop.wait(max(pause, 5))
        except Exception:
            log.exception("Background work failed, and will be tried again")
            stop.wait(max(pause, 5))
