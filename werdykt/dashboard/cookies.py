"""HttpOnly cookies, which keep a log-in and a visitor's choices over a reload.

A Streamlit script talks to its page over a WebSocket, and cannot set one. So it gives the page a
ticket, and the page trades that for the cookies at `ROUTE`.
"""

import re
import secrets
import threading
from collections.abc import Mapping
from typing import Literal, get_args
from urllib.parse import urlsplit

import streamlit as st
from cachetools import TTLCache
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

Name = Literal["session", "device", "browser", "language", "blur"]

_HOUR = 3600
_SESSION_LASTS, _OTHERS_LAST = 12 * _HOUR, 365 * 24 * _HOUR
_OURS = re.compile(r"[\w.-]{1,200}", re.ASCII)

_tickets: TTLCache[str, dict[Name, str | None]] = TTLCache(maxsize=10_000, ttl=60)
_lock = threading.Lock()


class Jar:
    """One visit's cookies. Streamlit reads the browser's only once, so changes are kept here."""

    def __init__(self, headers: Mapping[str, str], sent: Mapping[str, str]) -> None:
        found = {name: sent.get(_full(name), "") for name in get_args(Name)}
        trusted = _is_from_our_page(headers)
        self._values: dict[Name, str | None] = {
            name: value for name, value in found.items() if trusted and _OURS.fullmatch(value)
        }
        self.ticket: str | None = None

    def get(self, name: Name) -> str | None:
        return self._values.get(name)

    def set(self, name: Name, value: str | None) -> None:
        """None deletes it."""
        self._values[name] = value
        with _lock:
            owed = _tickets.get(self.ticket or "", {})
            self.ticket = secrets.token_urlsafe()
            _tickets[self.ticket] = owed | {name: value}


async def _redeem(request: Request) -> Response:
    if not _is_from_our_page(request.headers):
        return Response(status_code=403)
    with _lock:
        owed = _tickets.pop(request.headers.get("werdykt-ticket", ""), None)
    response = Response(status_code=410 if owed is None else 204)
    for name, value in (owed or {}).items():
        lasts = _SESSION_LASTS if name == "session" else _OTHERS_LAST
        response.set_cookie(
            _full(name),
            value or "",
            max_age=lasts if value else 0,
            secure=request.headers["origin"].startswith("https:"),
            httponly=True,
            samesite="strict",
        )
    return response


ROUTE = Route("/werdykt-cookies", _redeem, methods=["POST"])


def _full(name: str) -> str:
    """Cookies ignore ports, and two dashboards may run side by side."""
    return f"werdykt_{st.get_option('server.port')}_{name}"


def _is_from_our_page(headers: Mapping[str, str]) -> bool:
    """SameSite alone would let in a page on another port, or on a sibling domain."""
    origin = headers.get("origin")
    hosts = headers.get("host"), headers.get("x-forwarded-host")
    return origin is not None and urlsplit(origin).netloc in hosts
