"""Buttons and fields that act once, on what was on the screen. Every change goes through them.

Streamlit would let a late click meet a newer page, run a double click twice, and abandon a callback
halfway. So here:

- a widget's key is made from all that it shows and acts on, and a late click finds no taker;
- a button that has acted gets a new key, and its second click is dropped;
- a callback only notes what is wanted, and `perform` does it, at the start of the next run.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from werdykt.dashboard import plain
from werdykt.dashboard.session import of_visit, say

Option = TypeVar("Option")
Action = Callable[..., object]


@dataclass(frozen=True)
class _Wish:
    action: Action
    fields: Mapping[str, str]  # by parameter, the key of the widget that gives its value
    button: tuple[str, int] | None = None  # its name, and how often it had acted when drawn


@dataclass
class _Agenda:
    wishes: list[_Wish] = field(default_factory=list)
    turns: Counter[str] = field(default_factory=Counter)


def perform() -> None:
    """Edits go first, so that a button sees what was typed just before it was pressed."""
    agenda = of_visit(_Agenda)
    agenda.wishes.sort(key=lambda wish: wish.button is not None)
    while agenda.wishes:
        wish = agenda.wishes[0]
        values = {name: st.session_state.get(key) for name, key in wish.fields.items()}
        del agenda.wishes[0]  # only now, since reading the fields may end this run
        if wish.button:
            name, turn = wish.button
            if agenda.turns[name] != turn:
                continue
            agenda.turns[name] += 1
        plain.clear_messages()
        with plain.reporting_failures():
            wish.action(**values)


def once(
    name: str, action: Action, fields: Mapping[str, str] | None = None, own_value: str | None = None
) -> tuple[str, Callable[[], None]]:
    """The key and the callback for anything that is pressed. `name` must name all it acts on.

    `own_value` names a parameter for the value of the pressed widget itself.
    """
    agenda = of_visit(_Agenda)
    turn = agenda.turns[name]
    key = _key("act", name, turn)
    wish = _Wish(action, {own_value: key} if own_value else fields or {}, (name, turn))
    return key, partial(agenda.wishes.append, wish)


def button(label: str, action: Action, *subject: object, **looks: Any) -> None:
    """Calls `action(*subject)`. The subject is ids and plain values, as they were drawn."""
    key, callback = once(_name(action, subject), partial(action, *subject))
    st.button(label, key=key, on_click=callback, **looks)


def confirmed(label: str, question: str, action: Action, *subject: object, **looks: Any) -> None:
    """A button for what cannot be taken back. The question may hold untrusted text."""
    name = _name(action, subject)
    with st.popover(label, key=_key("ask", name, of_visit(_Agenda).turns[name]), **looks):
        plain.write(question)
        button(say("yes_do", action=label.lower()), action, *subject, type="primary")


def holding(name: str, value: Any, changed: Callable[[Any], object], *shown: object) -> Any:
    """The arguments for a widget whose value is kept elsewhere.

    `shown` is whatever else it shows that may change, such as the labels of its options.
    """
    key = _key("field", name, shown)
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    wish = _Wish(lambda value: changed(value), {"value": key})  # noqa: PLW0108
    return {
        "key": key,
        "on_change": partial(of_visit(_Agenda).wishes.append, wish),
        # Or Streamlit sends the value only once. A widget that the browser loads after the next
        # run would show its default, and send that back as an edit.
        "persist_state": "session",
    }


def choice(
    name: str,
    label: str,
    options: Mapping[Option, str],
    value: Option,
    changed: Callable[[Option], object],
    **looks: Any,
) -> None:
    held = holding(name, value, changed, options)
    st.selectbox(label, list(options), format_func=options.__getitem__, **held, **looks)


class Form:
    """Fields that are sent together. They are emptied when the action succeeds, and only then."""

    def __init__(self, name: str) -> None:
        self._name, self._turns = name, of_visit(_Agenda).turns
        self._fields: dict[str, str] = {}

    def field(self, parameter: str, *shown: object) -> str:
        """The key for the widget that gives the action this parameter."""
        sheet = self._turns[self._name]
        self._fields[parameter] = _key("field", self._name, sheet, parameter, shown)
        return self._fields[parameter]

    def choice(self, parameter: str, label: str, options: Mapping[Any, str], **looks: Any) -> None:
        key = self.field(parameter, options)
        st.selectbox(label, list(options), format_func=options.__getitem__, key=key, **looks)

    def submit(
        self, label: str, action: Action, *subject: object, clears: bool = True, **looks: Any
    ) -> None:
        def send(**values: Any) -> None:
            action(*subject, **values)
            self._turns[self._name] += clears

        key, callback = once(f"{self._name} {_name(action, subject)}", send, self._fields)
        st.form_submit_button(label, key=key, on_click=callback, **looks)


@contextmanager
def form(name: str, **looks: Any) -> Iterator[Form]:
    with st.form(_key("form", name), **looks):
        yield Form(name)


def refreshing(draw: Callable[[], None], seconds: float | None) -> None:
    """Draw a part of the page again every so often, or with None only once."""

    def part() -> None:
        if of_visit(_Agenda).wishes:  # a button in here reruns this part alone
            st.rerun()
        with plain.showing_failures():
            draw()

    st.fragment(part, run_every=seconds)()


def _name(action: Action, subject: tuple[object, ...]) -> str:
    return _key(f"{action.__module__}.{action.__qualname__}", subject)


def _key(kind: str, *drawn: object) -> str:
    return f"{kind}_{hashlib.sha256(repr(drawn).encode(errors='replace')).hexdigest()[:16]}"
