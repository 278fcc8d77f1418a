"""What only a script in the browser can do. The scripts are in `scripts/`."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from werdykt.dashboard.session import phrases, tongue, visit

_THEIR_WORDS = "streamlit_"


@cache
def component(name: str) -> Callable[..., Any]:
    script = Path(__file__).with_name("scripts") / f"{name}.js"
    return st.components.v2.component(name, js=script.read_text("utf-8"), isolate_styles=False)


def tend_page() -> None:
    book = phrases().phrases
    words = {
        wordings["en"]: wordings[tongue()]
        for key, wordings in book.items()
        if key.startswith(_THEIR_WORDS)
    }
    data = {"language": tongue(), "ticket": visit().cookies.ticket, "words": words}
    component("page")(key="page", data=data)
