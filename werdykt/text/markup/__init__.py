"""What a reader would see of a comment sent as HTML, Markdown, BBCode or a mixture.

No parser is used: those for Markdown and BBCode give no positions within a line, and those for
HTML swallow `<idiota>` and all that follows an unclosed `<!--`. Here, what is not surely markup
stays text, and no pattern reads past the next sign of its own kind, so the time is linear.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from werdykt.text.markup import characters, code, markdown, names, quotes, tags
from werdykt.text.markup.draft import Draft
from werdykt.text.view import GAP, View
from werdykt.verdict import Format

_ANY_SIGN = re.compile(rf"[<>\[&*_~|`\\@/{characters.MOJIBAKE_LEADS}]|:[\w+-]|[wW]\.\w")


class Rendering(NamedTuple):
    visible: View
    """All that a reader could see or click, with quotes, code and the targets of links."""
    prose: View
    """What the author answers for."""
    asides: Sequence[View] = ()
    """Words that are shown, but not as the author's: quotes, and remarks inside code or tags."""
    reply: View | None = None
    """The author's own words, if `prose` also holds quotes that they endorse."""


def render(sent: str, markup: Format = "auto") -> Rendering:
    view = View.of(sent)
    if not _ANY_SIGN.search(sent):
        return Rendering(view, view)
    draft = Draft(characters.repaired(view), len(sent))
    if markup != "text":
        tags.read(draft, markup)
    if markup in ("auto", "markdown"):
        markdown.read(draft, markup)
    return _sorted_out(draft)


def _sorted_out(draft: Draft) -> Rendering:
    page = View.joined([draft.body, *draft.labels])
    visible = characters.with_emoji(View.joined([page, *draft.remarks, *draft.targets]))
    if not (draft.quotes or draft.code):
        return Rendering(visible, _spoken(page), list(map(_spoken, draft.remarks)))

    blocks = draft.body.runs(draft.in_code().__getitem__)
    program, remarks = code.sort_out(draft.body[block] for block in blocks)
    page = page.without(program.__contains__, GAP)
    quoted = draft.in_quotes().__getitem__
    asides = [page[run] for run in page.runs(quoted)]
    reply = _spoken(page.without(quoted, "\n"))
    spoken = list(map(_spoken, [*asides, *remarks, *draft.remarks]))
    if asides and quotes.endorses(reply.text):
        return Rendering(visible, _spoken(page), spoken, reply)
    return Rendering(visible, reply, spoken)


def _spoken(view: View) -> View:
    return names.left_out(characters.with_emoji(view))
