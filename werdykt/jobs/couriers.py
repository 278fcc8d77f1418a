"""A thread for each receiver that has something waiting, so that a slow one delays no other."""

import logging
import threading
import time
from collections.abc import Callable

Errands = dict[str, Callable[[], None]]  # by the receiver's name
_LAST_WORDS = 0.5  # seconds in which a courier that has just given up its lease will end

log = logging.getLogger(__name__)


class Couriers:
    """For one thread to call. An errand that is dropped or fails is offered again later."""

    def __init__(self, *sources: Callable[[], Errands]) -> None:
        self._sources = sources
        self._out: dict[str, threading.Thread] = {}

    def send_out(self) -> None:
        self._out = {name: thread for name, thread in self._out.items() if thread.is_alive()}
        for source in self._sources:
            for name, errand in source().items():
                if earlier := self._out.get(name):
                    earlier.join(_LAST_WORDS)
                if not (earlier and earlier.is_alive()):
                    thread = threading.Thread(target=_run, args=[errand], name=name, daemon=True)
                    thread.start()
                    self._out[name] = thread

    def wait(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        for thread in list(self._out.values()):
            thread.join(max(0, end - time.monotonic()))


def _run(errand: Callable[[], None]) -> None:
    try:
        errand()
    except Exception:
        log.exception("A delivery failed, and will be tried again")
