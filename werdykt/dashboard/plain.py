"""Showing untrusted text. Most of Streamlit reads Markdown, so such text goes only through here."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import escape
from typing import Literal

import streamlit as st

from werdykt.client import RefusedError, UnreachableError
from werdykt.dashboard.session import number, of_visit, phrases, say, tongue, visit
from werdykt.errors import WerdyktError
from werdykt.verdict import LIKELY, Excerpt, Notice, Span

Tone = Literal["alert", "warning", "success"]


def tag(text: str, classes: str, name: str = "div") -> str:
    focus = ' tabindex="-1"' if "blurred" in classes else ""  # a tap then makes it legible
    return f'<{name} class="{classes}"{focus}>{escape(text)}</{name}>'


def write(text: str, classes: str = "") -> None:
    st.html(tag(text, f"prose {classes}"))


def alert(text: str, tone: Tone = "alert") -> None:
    st.html(note(text, tone))


def note(text: str, tone: Tone) -> str:
    return tag(text, f"prose note {tone}")


def link(text: str, target: str, *, elsewhere: bool = False) -> str:
    new_tab = ' target="_blank" rel="noopener noreferrer"' * elsewhere
    return f'<a href="{escape(target)}"{new_tab}>{escape(text)}</a>'


def worded(notice: Notice) -> str:
    """Its own message may be in another language, or tell of a terminal."""
    keys = (f"{kind}_{notice.code}" for kind in ("notice", "refused"))
    return next((say(key) for key in keys if key in phrases().phrases), notice.message)


def explained(error: WerdyktError) -> str:
    """In the reader's language, and with a remedy that a browser can follow."""
    code = error.code if isinstance(error, RefusedError) else "bad_input"
    for key in (f"refused_{error.cause}", f"refused_{code}"):
        if key in phrases().phrases:
            return say(key, **error.facts)
    return str(error) if tongue() == "en" else say("refused_otherwise", reason=error)


def blur(wanted: bool) -> None:
    visit().cookies.set("blur", "1" if wanted else None)


def blurred() -> str:
    return "blurred" if visit().cookies.get("blur") else ""


def highlighted(text: str, spans: Iterable[Span | Excerpt]) -> str:
    parts, position = [], 0
    for span in sorted(spans, key=lambda span: span.start):
        if (start := max(span.start, position)) < span.end:
            parts += [escape(text[position:start]), tag(text[start : span.end], blurred(), "mark")]
            position = span.end
    return f'<div class="comment" tabindex="0">{"".join(parts)}{escape(text[position:])}</div>'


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


@dataclass
class _Messages:
    """They stay until the next action or page, so a run that is cut short loses none."""

    left: dict[str, Tone] = field(default_factory=dict)
    page: str | None = None
    news: int = 0


def leave_message(text: str, tone: Tone = "success") -> None:
    """For an action, which runs before the page is drawn."""
    of_visit(_Messages).left[text] = tone


def clear_messages() -> None:
    of_visit(_Messages).left.clear()
    of_visit(_Messages).news += 1


def show_left_messages(page: str | None = None) -> None:
    messages = of_visit(_Messages)
    if page is not None:
        if messages.page not in (None, page):
            messages.left.clear()
        messages.page = page
    with st.container():  # always there, so that Streamlit does not redraw what follows it
        if notes := "".join(note(text, tone) for text, tone in messages.left.items()):
            st.html(f'<div role="status" data-news="message {messages.news}">{notes}</div>')


def reveal(name: str) -> None:
    """Scroll here, once for each name, if this place is off the screen."""
    st.html(f'<div class="place" data-news="{escape(name)}"></div>')


@contextmanager
def reporting_failures() -> Iterator[None]:
    """Wraps an action. What is refused becomes a message on the page."""
    try:
        yield
    except UnreachableError:
        leave_message(say("not_confirmed"), "alert")
    except WerdyktError as error:
        leave_message(explained(error), "alert")


@contextmanager
def showing_failures() -> Iterator[None]:
    """Wraps the drawing of a page, or of a part that is drawn by itself."""
    try:
        yield
    except UnreachableError:
        alert(say("api_down"))
        st.button(say("try_again"))
    except WerdyktError as error:
        alert(explained(error))
    except Exception:  # Streamlit would log its text, which may quote a comment
        logging.getLogger("werdykt.dashboard").exception("The page failed")
        alert(say("page_failed"))


def table(
    title: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    remark: str = "",
    kind: Literal["", "words"] = "",
) -> None:
    """On a narrow screen it scrolls by itself, and the page does not."""
    lines = [[tag(name, "", "th" if name else "td") for name in header]]
    lines += [[tag(cell, "", "td") for cell in row] for row in rows]
    body = "".join(f"<tr>{''.join(cells)}</tr>" for cells in lines)
    frame = f'class="scrolls" tabindex="0" role="group" aria-label="{escape(title)}"'
    figures = f'<div {frame}><table class="figures {kind}">{body}</table></div>'
    st.html(tag(title, "table-title") + figures + tag(remark, "quiet"))
