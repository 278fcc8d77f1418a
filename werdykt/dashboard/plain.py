"""Showing untrusted text. Most of Streamlit reads Markdown, so such text goes only through here."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Literal

import streamlit as st

from werdykt.client import RefusedError, UnreachableError
from werdykt.dashboard.session import number, say
from werdykt.verdict import Span

Tone = Literal["alert", "warning", "success"]
_HIGH = 0.5


def tag(text: str, classes: str, name: str = "div") -> str:
    return f'<{name} class="{classes}" tabindex="-1">{escape(text)}</{name}>'


def write(text: str, classes: str = "") -> None:
    st.html(tag(text, f"prose {classes}"))


def alert(text: str, tone: Tone = "alert") -> None:
    write(text, f"note {tone}")


def blurred() -> str:
    return "blurred" if st.session_state.get("blur") else ""


def highlighted(text: str, spans: Sequence[Span]) -> str:
    parts, position = [], 0
    for span in spans:
        parts += [escape(text[position : span.start]), tag(span.text, blurred(), "mark")]
        position = span.end
    return f'<div class="comment">{"".join(parts)}{escape(text[position:])}</div>'


def chips(texts: Iterable[str]) -> str:
    return "".join(tag(text, "chip", "span") for text in texts)


def bars(scores: Iterable[tuple[str, float | None]], classes: str = "") -> None:
    """A bar chart of scores from 0 to 1. One that was not assessed has no bar."""
    rows = (
        f'{tag(name, f"prose {classes}")}<div class="track">'
        f'<div class="fill {"high" if (score or 0) >= _HIGH else ""}" style="width:{score or 0:.0%}"></div>'
        f"</div><div>{number(score)}</div>"
        for name, score in scores
    )
    st.html(f'<div class="bars">{"".join(rows)}</div>')


def leave_message(text: str, tone: Tone = "success") -> None:
    """For a callback, which runs before the page is drawn."""
    st.session_state.setdefault("messages", []).append((text, tone))


def show_left_messages() -> None:
    with st.container():  # always there, so that a message does not shift what follows it
        for text, tone in st.session_state.pop("messages", []):
            alert(text, tone)


@contextmanager
def reporting_failures() -> Iterator[None]:
    """Wraps a callback. What the server refuses becomes a message on the page."""
    try:
        yield
    except RefusedError as error:
        leave_message(str(error), "alert")
    except UnreachableError:
        leave_message(say("not_confirmed"), "alert")


def table(
    title: str, columns: Sequence[str], rows: Iterable[Sequence[str]], note: str | None
) -> None:
    head = "".join(tag(name, "", "th") for name in columns)
    body = "".join(f"<tr>{''.join(tag(cell, '', 'td') for cell in row)}</tr>" for row in rows)
    st.html(
        f'{tag(title, "", "h4")}<table class="figures"><tr>{head}</tr>{body}</table>{tag(note or "", "quiet")}'
    )
