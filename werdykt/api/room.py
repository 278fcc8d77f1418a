"""How much is at work at once. For the event loop alone."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

from werdykt.errors import RefusedError
from werdykt.turns import AbandonedError


def overloaded() -> RefusedError:
    message = "The server has all the work it can take. Try again shortly."
    return RefusedError(503, "overloaded", message, retry_after=1)


class Admission:
    """Refuses work beyond a bound, where a backlog would only grow."""

    def __init__(self, most: int) -> None:
        self._free = most

    @contextmanager
    def place(self) -> Iterator[None]:
        if not self._free:
            raise overloaded()
        self._free -= 1
        try:
            yield
        finally:
            self._free += 1


class Room:
    """Makes costly requests wait outside, where they hold no thread and no memory.

    Each may take half of the space that is left, so large ones never shut out a smaller one.
    """

    def __init__(self, places: int, space: int = 0) -> None:
        self._places, self._space = places, space
        self._waiting: list[asyncio.Future[None]] = []

    @asynccontextmanager
    async def entered(self, left: asyncio.Future[None], size: int = 0) -> AsyncIterator[None]:
        """`left` is done once the client has gone."""
        while not self._places or 2 * size > self._space:
            self._waiting.append(freed := asyncio.get_running_loop().create_future())
            await asyncio.wait([freed, left], return_when=asyncio.FIRST_COMPLETED)
            if left.done():
                raise AbandonedError
        self._places, self._space = self._places - 1, self._space - size
        try:
            yield
        finally:
            self._places, self._space = self._places + 1, self._space + size
            while self._waiting:
                self._waiting.pop(0).set_result(None)
