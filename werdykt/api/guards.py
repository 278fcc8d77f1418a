"""What a request must pass before a route sees it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from werdykt.access.accounts import is_open
from werdykt.api.problems import respond
from werdykt.errors import RefusedError
from werdykt.loopback import is_foreign
from werdykt.store.database import Database

_MEGABYTE = 1_000_000
_BODY_MEGABYTES, _UPLOAD_MEGABYTES = 10, 200
_UPLOADS = ("/jobs", "/imports", "/imports/preview")


@dataclass
class BodyGuard:
    """Bounds a body as it streams in. All but the multipart ones are JSON, however labelled."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        headers, upload = MutableHeaders(scope=scope), scope["path"] in _UPLOADS
        if not upload and scope["path"] != "/batch":
            headers["content-type"] = "application/json"
        limit = _UPLOAD_MEGABYTES if upload else _BODY_MEGABYTES
        refusal = RefusedError(413, "too_large", f"The body is over {limit} MB. Send it in parts.")
        if int(headers.get("content-length", 0)) > limit * _MEGABYTE:
            return await respond(scope["path"], refusal)(scope, receive, send)
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit * _MEGABYTE:
                raise refusal
            return message

        return await self.app(scope, counted, send)


@dataclass
class LoopbackGuard:
    """Without keys, any web page open in the owner's browser could otherwise use the server."""

    app: ASGIApp
    database: Database
    locked: bool = False  # once there is an account, there always is

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and not self.locked and is_foreign(Headers(scope=scope)):
            self.locked = not await run_in_threadpool(is_open, self.database)
            if not self.locked:
                remedy = "To use it from elsewhere, run: werdykt keys create NAME --role admin"
                refusal = RefusedError(
                    403,
                    "foreign_origin",
                    f"Without keys, this server answers only localhost. {remedy}",
                )
                return await respond(scope["path"], refusal)(scope, receive, send)
        return await self.app(scope, receive, send)


class Admission:
    """Refuses work beyond a bound, where a backlog would only grow. For the event loop alone."""

    def __init__(self, most: int) -> None:
        self._free = most

    @contextmanager
    def place(self) -> Iterator[None]:
        if not self._free:
            raise RefusedError(
                503,
                "overloaded",
                "The server has all the work it can take. Try again shortly.",
                retry_after=1,
            )
        self._free -= 1
        try:
            yield
        finally:
            self._free += 1
