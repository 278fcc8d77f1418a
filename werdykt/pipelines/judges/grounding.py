"""No invented evidence: what a judge quotes must be in the comment."""

import regex

from werdykt.text.passage import Passage
from werdykt.verdict import Span

_MARKS = "\"'`„“”‚‘’«»"
_EDGES = _MARKS + " \t\n.,;:!?…"
_QUOTATION = regex.compile(
    r"""["„“«] ([^"„“”«»]+) ["”“»] | (?<!\w) ['‚‘`] ((?:[^'‘’`] | (?<=\w)['’](?=\w))+) ['’‘`] (?!\w)""",
    regex.VERBOSE,
)
_ELLIPSIS = regex.compile(r"\s*[(\[]?(?:\.{3,}|…)[)\]]?\s*")
_ANSWER_WORDS = {"toxic", "non-toxic", "toksyczny", "nietoksyczny"}


def find(quote: str, text: str) -> list[tuple[int, int]]:
    """Where the quote stands as whole words, whatever its case, spacing and quotation marks."""
    words = regex.sub(f"[{_MARKS}]", " ", quote.strip(_EDGES)).split()
    if not words:
        return []
    body = rf"[\s{_MARKS}]++".join(map(regex.escape, words))
    pattern = rf"(?:(?<!\w)|(?!\w)){body}(?:(?!\w)|(?<!\w))"
    return [
        match.span()
        for match in regex.finditer(pattern, text, regex.IGNORECASE, cache_pattern=False)
    ]


def quoted_spans(quote: str, passage: Passage, score: float) -> list[Span]:
    """Empty unless every part of the quote is in the comment."""
    places = [find(part, passage.text) for part in _parts(quote)]
    return [
        Span(start=start, end=end, text=passage.text[start:end], score=score, source="judge")
        for found in (places if all(places) else [])
        for start, end in found
    ]


def is_grounded(rationale: str, text: str) -> bool:
    """Is everything that the rationale puts in quotation marks in the text?"""
    quotes = (double or single for double, single in _QUOTATION.findall(rationale))
    return all(
        find(part, text)
        for quote in quotes
        if quote.strip(_EDGES).lower() not in _ANSWER_WORDS
        for part in _parts(quote)
    )


def _parts(quote: str) -> list[str]:
    return [part for part in _ELLIPSIS.split(quote) if part.strip(_EDGES)]
