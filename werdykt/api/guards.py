"""Whom a server without keys answers."""

from dataclasses import dataclass

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from werdykt.access.accounts import is_open
from werdykt.api.problems import respond
from werdykt.errors import RefusedError
from werdykt.loopback import is_foreign
from werdykt.store.database import Database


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
