"""Choices that live in the page's address, so that they outlast a reload and can be shared.

Anybody can write an address, so a value that is not on offer reads as none.
"""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from werdykt.dashboard import actions
from werdykt.dashboard.session import of_visit, say

_LONGEST = 500
_FIRST_DAY, _LAST_DAY = date(2001, 1, 1), date(2999, 1, 1)
_POSITION = "after"  # in a list, and void once the list is another


@dataclass
class Pages:
    """Those that this visitor may open, by their names in the address."""

    by_name: dict[str, StreamlitPage] = field(default_factory=dict)


def get(name: str, offered: Container[str] | None = None) -> str | None:
    value = st.query_params.get(name, "").replace("\0", "")[:_LONGEST]
    return value if value and (offered is None or value in offered) else None


def put(name: str, value: object) -> None:
    """None, False and the empty text leave it out."""
    changed = st.query_params.to_dict() | {_POSITION: None, name: value}
    st.query_params.from_dict(_query(changed))


def position() -> str | None:
    """Where a long list goes on: the `next` of its page before."""
    after = get(_POSITION)
    return after if after and re.fullmatch("[0-9]{1,9}", after) else None


def turn_pages(after: str | None, first: str, following: str) -> None:
    """Buttons with these labels. The browser's Back leads to the page before."""
    with st.container(horizontal=True):
        if position():
            actions.button(first, put, _POSITION, None, icon=":material/first_page:")
        if after:
            actions.button(following, put, _POSITION, after, icon=":material/arrow_forward:")


def href(page: str, **query: object) -> str:
    """For a link in HTML or in a chart. Following it loads the dashboard afresh."""
    return f"{page}?{urlencode(_query(query))}".rstrip("?")


def link(label: str, page: str, icon: str | None = None, **query: object) -> None:
    """The label is read as Markdown, so it must be our own words."""
    target = of_visit(Pages).by_name[page]
    st.page_link(target, label=label, icon=icon, query_params=_query(query))


def text(name: str, label: str, **looks: Any) -> str | None:
    value = get(name)
    st.text_input(label, **_holding(name, value or ""), **looks)
    return value


def flag(name: str, label: str, **looks: Any) -> bool:
    value = get(name) is not None
    st.checkbox(label, **_holding(name, value), **looks)
    return value


def choice(name: str, label: str, options: Mapping[str, str], **looks: Any) -> str | None:
    """A list that starts with "any"."""
    value, offered = get(name, options), {"": say("any"), **options}
    actions.choice(f"?{name}", label, offered, value or "", partial(put, name), **looks)
    return value


def switch(name: str, label: str, options: Mapping[str, str], default: str | None = None) -> str:
    """A row of buttons, one of them on: by default the first. Their labels are Markdown."""
    value = get(name, options) or default or next(iter(options))
    st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        wrap=True,
        **_holding(name, value, options),
    )
    return value


def day(name: str, label: str, **looks: Any) -> date | None:
    try:
        value = min(max(date.fromisoformat(get(name) or ""), _FIRST_DAY), _LAST_DAY)
    except ValueError:
        value = None
    held = _holding(name, value)
    st.date_input(label, None, _FIRST_DAY, _LAST_DAY, format="YYYY-MM-DD", **held, **looks)
    return value


def _holding(name: str, value: object, *shown: object) -> Any:
    return actions.holding(f"?{name}", value, partial(put, name), *shown)


def _query(values: Mapping[str, object]) -> dict[str, str]:
    return {name: "1" if value is True else str(value) for name, value in values.items() if value}
