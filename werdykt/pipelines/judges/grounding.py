"""No invented evidence: what a judge quotes must be in the comment."""

from collections.abc import Iterator

import regex

from werdykt.text.spelling import composed
from werdykt.verdict import Span

_MARKS = "\"'`„“”‚‘’«»"
_EDGES = _MARKS + " \t\n.,;:!?…"
_PIECE = regex.compile(rf"[\p{{L}}\p{{N}}][\p{{L}}\p{{N}}\p{{M}}]*|[^\s\p{{M}}\p{{Cf}}{_MARKS}]")
_QUOTATION = regex.compile(
    r"""
      ["„“«] ( [^"„“”«»]+ ) ["”“»]
    | (?<!\w) ['‚‘`] ( (?: [^'‘’`] | (?<=\w)['’](?=\w) )+ ) ['’‘`] (?!\w)
    """,
    regex.VERBOSE,
)
_ELLIPSIS = regex.compile(r"[(\[]?(?:\.{3,}|…)[)\]]?")
_ANSWER_WORDS = {"toxic", "non-toxic", "toksyczny", "nietoksyczny"}


class Original:
    """A comment to look quotes up in: as whole words, whatever their case, spacing and marks."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._places = [piece.span() for piece in _PIECE.finditer(text)]
        self._pieces = _pieces(text)

    def spans(self, quote: str, score: float) -> list[Span]:
        """Empty unless the quote is in the comment; with an ellipsis, every part of it."""
        places = [list(self._find(part)) for part in _parts(quote)]
        return [
            Span(start=start, end=end, text=self._text[start:end], score=score, source="judge")
            for found in (places if all(places) else [])
            for start, end in found
        ]

    def bears_out(self, rationale: str) -> bool:
        """Is everything that the rationale puts in quotation marks in the comment?"""
        quotes = (double or single for double, single in _QUOTATION.findall(rationale))
        return self.holds(*(q for q in quotes if q.strip(_EDGES).lower() not in _ANSWER_WORDS))

    def holds(self, *quotes: str) -> bool:
        return all(any(self._find(part)) for quote in quotes for part in _parts(quote))

    def _find(self, wanted: list[str]) -> Iterator[tuple[int, int]]:
        for first, piece in enumerate(self._pieces):
            if piece == wanted[0] and self._pieces[first : first + len(wanted)] == wanted:
                yield self._places[first][0], self._places[first + len(wanted) - 1][1]


def _parts(quote: str) -> list[list[str]]:
    return [pieces for part in _ELLIPSIS.split(quote) if (pieces := _pieces(part.strip(_EDGES)))]


def _pieces(text: str) -> list[str]:
    """Words and punctuation."""
    return [composed(piece).casefold() for piece in _PIECE.findall(text)]
