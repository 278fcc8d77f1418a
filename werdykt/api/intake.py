"""One rule for every route: a request's cost is bounded before its work starts.

A body is received whole, on disk if it is large, before the request takes anything that others
need. Its work stops when its client leaves. docs/reference/limits.md has the figures.
"""

import asyncio
import json
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from werdykt import turns
from werdykt.api.problems import as_refusal, respond
from werdykt.api.room import Room, overloaded
from werdykt.errors import RefusedError

EXCHANGE = "werdykt.exchange"  # its key in the scope

_MEGABYTE = 1_000_000
_BODY_MEGABYTES = 10
# Their routes receive them, once the sender is known.
_UPLOAD_MEGABYTES = {
    "/jobs": 200,
    "/jobs/preview": 200,
    "/imports": 200,
    "/imports/preview": 200,
    "/evaluations/runs": 10,
}
_SMALL, _MIDDLING = 8_000, 64_000  # bytes
_AT_WORK = 4 * _BODY_MEGABYTES * _MEGABYTE  # in the bodies of one room
_ON_DISK = 2_000 * _MEGABYTE
_APART = 0.003  # seconds between the starts of two bodies that are not small
_SILENCE = 30  # seconds
_BLOCK = 2**18

_MOST_VALUES = 120_000  # a policy's two word lists can hold 100,000
_MOST_CONTAINERS = 20_000
_MOST_FIELDS = 1_000
_JSON_MARK = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[][{}:,]', re.DOTALL)


@dataclass
class _Held:
    """In all the bodies that are coming in, waiting or at work."""

    size: int = 0


class Exchange:
    """One request's traffic with its client, who may stall or leave at any moment."""

    def __init__(
        self, receive: Receive, send: Send, work: turns.Work, megabytes: int, held: _Held
    ) -> None:
        self._receive, self._send, self._work = receive, send, work
        self._megabytes, self._held = megabytes, held
        self._watch: asyncio.Task[None] | None = None
        self.left: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.received = 0

    def check_size(self, size: int) -> None:
        if size > self._megabytes * _MEGABYTE:
            message = f"The body is over {self._megabytes} MB. Send it in parts."
            refusal = RefusedError(413, "too_large", message)
            raise refusal.because("body_too_large", megabytes=self._megabytes)

    async def receive(self) -> Message:
        if self._watch:
            await asyncio.shield(self.left)
            return {"type": "http.disconnect"}
        try:
            async with asyncio.timeout(_SILENCE):
                message = await self._receive()
        except TimeoutError:
            cause = f"Nothing more of the body came for {_SILENCE} seconds. Send it again."
            raise RefusedError(408, "body_stalled", cause) from None
        if message["type"] == "http.disconnect":
            raise turns.AbandonedError
        self._count(len(message.get("body", b"")))
        if not message.get("more_body"):
            self._watch = asyncio.create_task(self._await_leaving())
        return message

    async def send(self, message: Message) -> None:
        """In blocks, or the server would keep the whole of every reply that nobody reads."""
        body, more = message.get("body", b""), message.get("more_body", False)
        if not more and len(body) <= _BLOCK:
            return await self._send(message)
        self._work.stand_aside()
        for start in range(0, len(body), _BLOCK):
            block = {"body": body[start : start + _BLOCK], "more_body": True}
            await self._send_in_time({**message, **block})
        return await self._send_in_time({**message, "body": b""})

    def close(self) -> None:
        if self._watch:
            self._watch.cancel()
            self._watch = None  # its traceback leads back here
        self._work.leave()  # a request that a shutdown has cancelled still has its thread
        self._held.size -= self.received

    def _count(self, size: int) -> None:
        self.received += size
        self._held.size += size
        self.check_size(self.received)
        if self.received > _MIDDLING and self._held.size > _ON_DISK:
            raise overloaded()

    async def _send_in_time(self, message: Message) -> None:
        if self.left.done():
            raise turns.AbandonedError
        try:
            async with asyncio.timeout(_SILENCE):
                await self._send(message)
        except TimeoutError:
            raise turns.AbandonedError from None

    async def _await_leaving(self) -> None:
        await self._receive()
        self._work.leave()
        self.left.set_result(None)


class Intake:
    """All bodies but the multipart ones are JSON, however labelled."""

    def __init__(self, app: ASGIApp, most_requests: int) -> None:
        self._app = app
        self._middling, self._large = (Room(max(1, most_requests // 4), _AT_WORK) for _ in range(2))
        self._held, self._door = _Held(), asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        try:
            if EXCHANGE in scope:  # a part of a batch, which has been taken in as a whole
                return await self._pass_on(scope, (await receive())["body"], receive, send)
            with turns.working(asyncio.get_running_loop()) as work:
                return await self._take_in(scope, receive, send, work)
        except (RefusedError, OSError) as error:
            return await respond(scope["path"], as_refusal(error))(scope, receive, send)
        finally:
            scope.pop(EXCHANGE, None)  # a cycle, which would keep the request until a collection

    async def _take_in(self, scope: Scope, receive: Receive, send: Send, work: turns.Work) -> None:
        megabytes = _UPLOAD_MEGABYTES.get(scope["path"], _BODY_MEGABYTES)
        with closing(Exchange(receive, send, work, megabytes, self._held)) as exchange:
            scope[EXCHANGE] = exchange
            exchange.check_size(size := int(Headers(scope=scope).get("content-length", 0)))
            if size > _SMALL:
                async with self._door:  # a burst comes in one by one, with short requests between
                    await asyncio.sleep(_APART)
            if scope["path"] in _UPLOAD_MEGABYTES and scope["method"] == "POST":
                return await self._app(scope, exchange.receive, exchange.send)
            async with self._whole(exchange, work) as body:
                return await self._pass_on(scope, body, exchange.receive, exchange.send)

    @asynccontextmanager
    async def _whole(self, exchange: Exchange, work: turns.Work) -> AsyncIterator[bytes]:
        with SpooledTemporaryFile(_MIDDLING) as spool:
            more = True
            while more:
                message = await exchange.receive()
                spool.write(message.get("body", b""))
                more = message.get("more_body", False)
            spool.seek(0)
            if exchange.received <= _SMALL:
                work.go_ahead()
                yield spool.read()
                return
            room = self._middling if exchange.received <= _MIDDLING else self._large
            async with room.entered(exchange.left, exchange.received):
                yield await run_in_threadpool(spool.read)

    async def _pass_on(self, scope: Scope, body: bytes, receive: Receive, send: Send) -> None:
        if scope["path"] != "/batch":
            MutableHeaders(scope=scope)["content-type"] = "application/json"
            if len(body) > _SMALL:
                await run_in_threadpool(_check_shape, body)
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def replayed() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, replayed, send)


def _check_shape(body: bytes) -> None:
    """Parsing and validating cost by the value, and two bytes can be one. This builds none."""
    values, containers, fields = 0, 0, [0]
    turns.give_way()
    text = body.decode(json.detect_encoding(body), "replace")
    for number, mark in enumerate(_JSON_MARK.finditer(text)):
        if number % 200 == 0 or mark.end() - mark.start() > _SMALL:
            turns.give_way()
        match text[mark.start()]:
            case ",":
                values += 1
            case ":":
                fields[-1] += 1
            case "[" | "{":
                containers += 1
                fields.append(0)
            case "]" | "}":
                fields.pop()
        if not fields or number > 5 * _MOST_VALUES:
            return  # it is no JSON, as the parser will say before it gets this far
        if values >= _MOST_VALUES or containers > _MOST_CONTAINERS or fields[-1] > _MOST_FIELDS:
            raise RefusedError(
                422,
                "too_many_values",
                f"The body has more than {_MOST_VALUES:,} values, {_MOST_CONTAINERS:,} lists and "
                f"objects, or {_MOST_FIELDS:,} fields in one object. Send it in parts.",
            )
