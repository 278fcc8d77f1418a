"""Sharing a small server: long work takes turns, gives way to short, and stops when unwanted.

The server runs each request as a `Work`. Outside one, as in a script, nothing here waits or raises.
"""

import os
import sys
import threading
import time
from asyncio import AbstractEventLoop
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_SHORT = 5_000  # characters: about 0.2 s of a core
_FIRST_SLICE = 25_000
_RIGHT_OF_WAY = 0.5  # seconds
_MOMENT = 0.02  # seconds of long work between two pauses for short requests
_INSTANT = 0.003  # and between two for the event loop
_RETRY_WITHIN = 5  # seconds
_GLANCE = 0.1  # seconds between two looks at whether a waiting client is still there


class AbandonedError(BaseException):
    """The client has left. Like `CancelledError`, it is no failure for any layer to handle."""


@dataclass(eq=False)
class Work:
    """What is done for one request, or for one chunk of a job."""

    loop: AbstractEventLoop | None = None  # the one that took the request
    spent: int = 0  # characters
    left_at: float | None = None
    ahead_until: float = 0
    resumed_at: float = 0
    caught_up_at: float = 0
    retries: list["Work"] | None = None  # those that wait for its result, if it may be retried
    out_of_the_way: threading.Event = field(default_factory=threading.Event)

    def go_ahead(self) -> None:
        """It looks short, so long work waits for it, though not for long."""
        self.ahead_until = time.monotonic() + _RIGHT_OF_WAY
        _ahead.add(self)

    def stand_aside(self) -> None:
        self.ahead_until = 0
        _ahead.discard(self)
        self.out_of_the_way.set()

    def leave(self) -> None:
        self.left_at = time.monotonic()

    @property
    def abandoned(self) -> bool:
        patience = 0 if self.retries is None else _RETRY_WITHIN
        return all(
            work.left_at is not None and time.monotonic() - work.left_at >= patience
            for work in (self, *(self.retries or ()))
        )


class _Turns:
    """The next goes to the work that has had the least. The last is kept for a first slice."""

    def __init__(self, count: int) -> None:
        self._free, self._changed = count, threading.Condition()
        self._waiting: list[Work] = []

    @contextmanager
    def taken(self, work: Work) -> Iterator[None]:
        with self._changed:
            self._waiting.append(work)
            try:
                while not self._changed.wait_for(lambda: self._is_next(work), _GLANCE):
                    stop_if_abandoned()
            finally:
                self._waiting.remove(work)
                self._changed.notify_all()
            self._free -= 1
        try:
            yield
        finally:
            with self._changed:
                self._free += 1
                self._changed.notify_all()

    def _is_next(self, work: Work) -> bool:
        kept = 1 if work.spent > _FIRST_SLICE else 0
        return self._free > kept and work is min(self._waiting, key=lambda each: each.spent)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _lower_priority() -> None:
    if sys.platform == "linux":  # elsewhere it would hold for the whole process
        os.nice(10)  # a tenth of a core that is wanted elsewhere, so it is never starved


_current: ContextVar[Work | None] = ContextVar("work", default=None)
_ahead: set[Work] = set()
_turns = _Turns(max(2, usable_cores()) + 1)
_spare = ThreadPoolExecutor(usable_cores() + 1, "spare", _lower_priority)
_shared: dict[Hashable, tuple[list[Work], Future[Any]]] = {}
_sharing = threading.Lock()


@contextmanager
def working(loop: AbstractEventLoop | None = None) -> Iterator[Work]:
    token = _current.set(work := Work(loop))
    try:
        yield work
    finally:
        work.stand_aside()
        _current.reset(token)


@contextmanager
def turn(characters: int) -> Iterator[None]:
    """For one slice of analysis. Short work needs none. Turns do not nest."""
    if work := _current.get():
        work.spent += characters
    if work is None or work.spent <= _SHORT:
        yield
        return
    work.stand_aside()
    with _turns.taken(work):
        give_way()
        yield


def slices(
    items: Iterable[Item], cost: Callable[[Item], int], size: int
) -> Iterator[tuple[list[Item], int]]:
    """Enough items for one turn, and what they cost in characters. Each ends on reaching `size`."""
    some: list[Item] = []
    spent = 0
    for item in items:
        some.append(item)
        if (spent := spent + cost(item)) >= size:
            yield some, spent
            some, spent = [], 0
    if some:
        yield some, spent


def in_spare_time(compute: Callable[..., Result], *arguments: Any) -> Result:
    """For native code, which cannot give way: as long work, it runs at a low priority."""
    work = _current.get()
    if work is None or work.spent <= _SHORT:
        return compute(*arguments)
    return _spare.submit(compute, *arguments).result()


def give_way() -> None:
    """Between two steps of what may be long: let the short requests that are now at work finish.

    It then runs on for a moment, however small its steps are, so it is slowed but never starved.
    """
    work = _current.get()
    if work is None or time.monotonic() < work.ahead_until:
        return
    if work.loop and time.monotonic() >= work.caught_up_at + _INSTANT:
        _let_catch_up(work.loop)
        work.caught_up_at = time.monotonic()
    if _ahead and time.monotonic() >= work.resumed_at + _MOMENT:
        for other in _ahead.copy():
            if (wait_for := other.ahead_until - time.monotonic()) > 0:
                other.out_of_the_way.wait(wait_for)
                work.resumed_at = time.monotonic()
    stop_if_abandoned()


def _let_catch_up(loop: AbstractEventLoop) -> None:
    """Until its next round. A short request may be among the connections that it has not read."""
    reached = threading.Event()
    with suppress(RuntimeError):  # it has closed
        loop.call_soon_threadsafe(reached.set)
        reached.wait(_RIGHT_OF_WAY)


@contextmanager
def without_pause() -> Iterator[None]:
    """While holding what short requests need, such as the writer's lock."""
    token = _current.set(None)
    try:
        yield
    finally:
        _current.reset(token)


def stand_aside() -> None:
    """Before waiting for something slow, so that long work does not wait as well."""
    if work := _current.get():
        work.stand_aside()


def stop_if_abandoned() -> None:
    if (work := _current.get()) and work.abandoned:
        raise AbandonedError


def shared(key: Hashable, make: Callable[[], Result]) -> Result:
    """Retries wait for the try that is running, which outlives its own client a little for them."""
    work = _current.get() or Work()
    outcome: Future[Result]
    while True:
        with _sharing:
            first = key not in _shared
            retries, outcome = _shared.setdefault(key, ([], Future()))
        if first:
            work.retries = retries
            return _make_for_all(key, make, outcome)
        retries.append(work)
        work.stand_aside()
        while not wait([outcome], _GLANCE).done:
            stop_if_abandoned()
        with suppress(AbandonedError):  # it gave up just as this one came
            return outcome.result()


def _make_for_all(key: Hashable, make: Callable[[], Result], outcome: Future[Result]) -> Result:
    try:
        try:
            result = make()
        finally:
            with _sharing:
                del _shared[key]
    except BaseException as error:
        outcome.set_exception(error)
        raise
    outcome.set_result(result)
    return result
