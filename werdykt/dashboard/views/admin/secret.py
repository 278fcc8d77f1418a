"""A key or a webhook's secret, shown from its making until the admin has copied it."""

from dataclasses import dataclass

import streamlit as st

from werdykt.dashboard import actions, plain
from werdykt.dashboard.session import of_visit, say


@dataclass
class _Fresh:
    secret: tuple[str, str] | None = None  # whose it is, and its value


def keep(owner: str, value: str) -> None:
    of_visit(_Fresh).secret = owner, value


def show() -> None:
    if secret := of_visit(_Fresh).secret:
        owner, value = secret
        with st.container(border=True):
            plain.reveal(f"secret {id(secret)}")
            plain.alert(say("copy_now", name=owner), "warning")
            st.code(value, language=None, wrap_lines=True)
            actions.button(say("copied"), _forget)


def _forget() -> None:
    of_visit(_Fresh).secret = None
