"""Showing untrusted text. Most of Streamlit reads Markdown, so such text goes only through here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Literal

import streamlit as st

from werdykt.client import RefusedError, UnreachableError
from werdykt.dashboard.session import number, phrases, say
from werdykt.verdict import LIKELY, Excerpt, Span

Tone = Literal["alert", "warning", "success"]


def tag(text: str, classes: str, name: str = "div") -> str:
    return f'<{name} class="{classes}" tabindex="-1">{escape(text)}</{name}>'


def write(text: str, classes: str = "") -> None:
    st.html(tag(text, f"prose {classes}"))


def alert(text: str, tone: Tone = "alert") -> None:
    write(text, f"note {tone}")


def explained(error: RefusedError) -> str:
    """The refusals that moderators meet are in their language; the rest are the API's English."""
    return say(key) if (key := f"refused_{error.code}") in phrases().phrases else str(error)


def blurred() -> str:
    return "blurred" if st.session_state.get("blur") else ""


def highlighted(text: str, spans: Iterable[Span | Excerpt]) -> str:
    parts, position = [], 0
    for span in sorted(spans, key=lambda span: span.start):
        if (start := max(span.start, position)) < span.end:
            parts += [escape(text[position:start]), tag(text[start : span.end], blurred(), "mark")]
            position = span.end
    return f'<div class="comment">{"".join(parts)}{escape(text[position:])}</div>'


def chips(texts: Iterable[str]) -> str:
    return "".join(tag(text, "chip", "span") for text in texts)


def bars(scores: Iterable[tuple[str, float | None]], classes: str = "") -> None:
    """A bar chart of scores from 0 to 1. One that was not assessed has no bar."""
    rows = (tag(name, f"prose {classes}") + _bar(score) for name, score in scores)
    st.html(f'<div class="bars">{"".join(rows)}</div>')


def _bar(score: float | None) -> str:
    classes = "fill high" if (score or 0) >= LIKELY else "fill"
    fill = f'<div class="{classes}" style="width:{score or 0:.0%}"></div>'
    return f'<div class="track">{fill}</div><div>{number(score)}</div>'


def leave_message(text: str, tone: Tone = "success") -> None:
    """For a callback, which runs before the page is drawn."""
    st.session_state.setdefault("messages", []).append((text, tone))


def show_left_messages() -> None:
    with st.container():  # always there, so that a message does not shift what follows it
        for text, tone in dict.fromkeys(st.session_state.pop("messages", [])):
            alert(text, tone)


@contextmanager
def reporting_failures() -> Iterator[None]:
    """Wraps a callback. What the server refuses becomes a message on the page."""
    try:
        yield
    except RefusedError as error:
        leave_message(explained(error), "alert")
    except UnreachableError:
        leave_message(say("not_confirmed"), "alert")


def calling(request: Callable[..., object], *arguments: object) -> Callable[[], None]:
    """A callback that only makes one request."""

    @reporting_failures()
    def callback() -> None:
        request(*arguments)

    return callback


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], note: str) -> None:
    lines = [[tag(name, "", "th") for name in header]]
    lines += [[tag(cell, "", "td") for cell in row] for row in rows]
    body = "".join(f"<tr>{''.join(cells)}</tr>" for cells in lines)
    st.html(tag(title, "", "h4") + f'<table class="figures">{body}</table>' + tag(note, "quiet"))
