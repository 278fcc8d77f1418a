"""Making spans, always of whole words, and merging those that different parts found."""

import re
from collections.abc import Iterable, Sequence
from heapq import nlargest

from werdykt.text.passage import Passage
from werdykt.text.view import View
from werdykt.verdict import LIKELY, Source, Span, Verdict

_MOST_HIGHLIGHTS = 200
_STRAY = re.compile(r"\w{1,2}")
_PIECE = re.compile(r"[^\0\s](?:[^\0]*[^\0\s])?")


def marked_words(
    passage: Passage, scores: Sequence[float], cutoff: float, source: Source
) -> list[Span]:
    """The words whose score reaches the cutoff; neighbours make one span."""
    prose = passage.prose.text
    spans = (
        Span(start=start, end=end, text=prose[start:end], score=round(score, 4), source=source)
        for (start, end, _), score in zip(passage.cuts, scores, strict=True)
        if score >= cutoff
    )
    return as_sent(merged(prose, spans), passage.prose, passage.sent)


def stands_out(span: Span) -> bool:
    """Worth quoting: likelier abusive than not, and more than a stray letter."""
    return span.source != "screen" or (span.score >= LIKELY and not _STRAY.fullmatch(span.text))


def trimmed(verdict: Verdict) -> Verdict:
    """With its weightiest highlights alone, if it has hundreds: they would outweigh the comment."""
    if len(verdict.spans) <= _MOST_HIGHLIGHTS:
        return verdict
    weightiest = nlargest(_MOST_HIGHLIGHTS, verdict.spans, key=lambda span: span.score)
    return verdict.but(spans=sorted(weightiest, key=lambda span: span.start))


def as_sent(spans: Iterable[Span], view: View, sent: str) -> list[Span]:
    """Move spans of a view to the text as sent."""
    placed = ((span, *view.place(span.start, span.end)) for span in spans)
    return merged(sent, (span.but(start=a, end=b, text=sent[a:b]) for span, a, b in placed))


def merged(text: str, spans: Iterable[Span]) -> list[Span]:
    """In order and without overlaps. A merged span takes the source of its longer part."""
    result: list[Span] = []
    for span in sorted(spans, key=lambda span: span.start):
        if result and not text[result[-1].end : span.start].strip(" "):
            last = result[-1]
            start, end, score = last.start, max(last.end, span.end), max(last.score, span.score)
            longer = max(last, span, key=lambda part: len(part.text))
            result[-1] = longer.but(start=start, end=end, text=text[start:end], score=score)
        else:
            result.append(span)
    return result


def outside(spans: list[Span], places: Sequence[tuple[int, int]]) -> list[Span]:
    """What is left of the spans when these places are cut out of them."""
    if not places:
        return spans
    cut = {at for start, end in places for at in range(start, end)}
    left = []
    for span in spans:
        blanked = "".join("\0" if at in cut else c for at, c in enumerate(span.text, span.start))
        for piece in _PIECE.finditer(blanked):
            start, end = (span.start + at for at in piece.span())
            left.append(span.but(start=start, end=end, text=piece[0]))
    return left


def without(text: str, spans: Iterable[Span]) -> str:
    """The text with these spans, which must be in order, cut out."""
    kept, position = [], 0
    for span in spans:
        kept.append(text[position : span.start])
        position = span.end
    return "".join([*kept, text[position:]])
