"""A circuit breaker. Unlike the usual libraries, it lets calls run side by side."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from werdykt.pipelines.judges import JudgeError

_OUTAGES = {"judge_unavailable", "judge_timeout"}
_SIGNS_OF_LIFE = {"judge_blocked", "judge_cut_off", "judge_invalid"}


class Breaker:
    """After several outages in a row, fails at once; after each pause, lets one call try."""

    def __init__(
        self, limit: int = 3, pause: float = 30, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._limit, self._pause, self._clock = limit, pause, clock
        self._lock = threading.Lock()
        self._failures = 0
        self._next_try = 0.0
        self._cause = ""

    @contextmanager
    def guard(self) -> Iterator[None]:
        with self._lock:
            if self._failures >= self._limit:
                if self._clock() < self._next_try:
                    raise JudgeError(
                        "judge_unavailable", f"Paused after repeated failures. {self._cause}"
                    )
                self._next_try = self._clock() + self._pause
        try:
            yield
        except JudgeError as error:
            if error.code in _OUTAGES:
                with self._lock:
                    self._failures += 1
                    self._next_try = self._clock() + self._pause
                    self._cause = str(error)
            elif error.code in _SIGNS_OF_LIFE:
                self._failures = 0
            raise
        self._failures = 0
