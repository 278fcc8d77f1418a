"""What belongs to one visitor: their client, and their language."""

import sys
from collections.abc import Iterable
from pathlib import Path

import streamlit as st

from werdykt.client import Client
from werdykt.phrasebook import Phrasebook
from werdykt.verdict import Tongue

_PHRASES = Phrasebook.gathered(Path(__file__).with_name("phrases"))


def api() -> Client:
    if "api" not in st.session_state:
        use_key(None)
    client: Client = st.session_state.api
    return client


def use_key(key: str | None) -> None:
    st.session_state.api = Client(sys.argv[1], key)


def is_admin() -> bool:
    return bool(st.session_state.caller.role == "admin")


def several_sites() -> list[str]:
    """Empty on a server with only one, where naming it would be noise."""
    sites: list[str] = st.session_state.sites
    return sites if len(sites) > 1 else []


def speaking_first() -> Tongue:
    return "pl" if (st.context.locale or "").startswith("pl") else "en"


def phrases() -> Phrasebook:
    return _PHRASES.speaking(st.session_state.get("tongue"))


def say(key: str, /, **values: object) -> str:
    return phrases()(key, **values)


def number(value: float | None) -> str:
    return "–" if value is None else phrases().number(value)


def named(prefix: str, keys: Iterable[str]) -> dict[str, str]:
    """Labels for a widget's options."""
    return {key: say(f"{prefix}{key}") for key in keys}
