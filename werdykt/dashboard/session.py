"""What belongs to one visitor: their client, their language, and what their pages remember.

None of it is in `st.session_state`, since Streamlit may abandon a run at any access to that. An
action that has reached the API must get to write down that it did.
"""

import secrets
import sys
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st
from cachetools import TTLCache, cached

from werdykt.client import Client
from werdykt.dashboard.cookies import Jar
from werdykt.evalset.voice import ENGLISH, Voice
from werdykt.phrasebook import Phrasebook
from werdykt.records import Caller
from werdykt.verdict import Tongue

State = TypeVar("State")

_PHRASES = Phrasebook.gathered(Path(__file__).with_name("phrases"))
_A_DAY = 24 * 3600
_thread = threading.local()  # a thread that runs the script serves one visit


@dataclass
class Visit:
    """One tab, from its loading to its reloading."""

    cookies: Jar
    api: Client
    caller: Caller | None = None
    sites: list[str] = field(default_factory=list)
    states: dict[type, Any] = field(default_factory=dict)


def visit() -> Visit:
    if not hasattr(_thread, "visit"):
        if "visit" not in st.session_state:
            st.session_state.visit = _begin()
        _thread.visit = st.session_state.visit
    present: Visit = _thread.visit
    return present


def _begin() -> Visit:
    cookies = Jar(st.context.headers, st.context.cookies)
    if not cookies.get("browser"):
        cookies.set("browser", secrets.token_urlsafe())
    if cookies.get("language") not in ("pl", "en"):
        cookies.set("language", "pl" if (st.context.locale or "").startswith("pl") else "en")
    return Visit(cookies, client(cookies.get("session")))


def of_visit(kind: type[State]) -> State:
    """This tab's one instance of a class. It lasts from page to page, but not over a reload."""
    states = visit().states
    if kind not in states:
        states[kind] = kind()
    state: State = states[kind]
    return state


def of_browser(kind: type[State]) -> State:
    """As `of_visit`, but it outlasts a reload and a log-in, for a day. Keep no comment in it."""
    state: State = _kept(visit().cookies.get("browser"), caller().name, kind)
    return state


@cached(TTLCache(maxsize=1000, ttl=_A_DAY), lock=threading.Lock())
def _kept(_browser: str | None, _person: str, kind: type) -> Any:
    return kind()


def client(token: str | None) -> Client:
    return Client(sys.argv[1], token)


def api() -> Client:
    return visit().api


def caller() -> Caller:
    present = visit().caller
    if present is None:
        raise RuntimeError("A page is drawn only after the log-in")
    return present


def is_admin() -> bool:
    return caller().role == "admin"


def several_sites() -> list[str]:
    """Empty on a server with only one, where naming it would be noise."""
    return sites if len(sites := visit().sites) > 1 else []


def tongue() -> Tongue:
    return "pl" if visit().cookies.get("language") == "pl" else "en"


def phrases() -> Phrasebook:
    return _PHRASES.speaking(tongue())


def say(key: str, /, **values: object) -> str:
    return phrases()(key, **values)


def voice() -> Voice:
    """Figures as the reader writes them, and the words of an evaluation's report."""
    return ENGLISH.speaking(tongue())


def number(value: float | None) -> str:
    return "–" if value is None else phrases().number(value)


def percent(share: float | None) -> str:
    return voice().percent(share)


def count(value: float) -> str:
    return voice().count(value)


def named(prefix: str, keys: Iterable[str]) -> dict[str, str]:
    """Labels for a widget's options."""
    return {key: say(f"{prefix}{key}") for key in keys}
