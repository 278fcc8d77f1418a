"""A pool of threads that takes the most urgent work first."""

import itertools
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import PriorityQueue
from typing import Generic, TypeVar

Result = TypeVar("Result")
Rank = tuple[int, ...]


class RankedPool(Generic[Result]):
    """The lowest rank goes first, and among equals the oldest. Work that has begun runs on."""

    def __init__(self, size: int, name: str) -> None:
        self._threads = ThreadPoolExecutor(size, name)
        self._arrivals = itertools.count()
        self._waiting = PriorityQueue[tuple[Rank, int, Future[Result], Callable[[], Result]]]()

    def submit(self, rank: Rank, work: Callable[[], Result]) -> Future[Result]:
        future = Future[Result]()
        self._waiting.put((rank, next(self._arrivals), future, work))
        self._threads.submit(self._run_the_first)
        return future

    def _run_the_first(self) -> None:
        _, _, future, work = self._waiting.get_nowait()
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(work())
            except BaseException as error:  # noqa: BLE001 - it is the caller's to handle
                future.set_exception(error)
