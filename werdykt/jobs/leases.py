"""Work can take far longer than its lease, and a lease must end soon after a crash."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from werdykt.settings import Settings
from werdykt.store.faults import StoreError
from werdykt.store.tables import now


def end(settings: Settings) -> datetime:
    """Of a lease that begins now."""
    return now() + timedelta(seconds=settings.job_lease_seconds)


@contextmanager
def kept(
    renew: Callable[[], bool], seconds: float, on_loss: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """Renew a lease of so many seconds, until `renew` says that it is lost."""
    done = threading.Event()

    def keep() -> None:
        while not done.wait(seconds / 3):
            with suppress(StoreError):  # nobody can take the lease meanwhile, either
                if not renew():
                    on_loss()
                    return

    threading.Thread(target=keep, daemon=True).start()
    try:
        yield
    finally:
        done.set()
