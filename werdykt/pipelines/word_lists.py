"""A site's block and allow lists: whole words, any case, accents respected."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import regex

from werdykt.pipelines.spans import merged
from werdykt.verdict import Span

_WORD = regex.compile(r"\w[\w\p{Cf}]*|\p{Extended_Pictographic}")
_INVISIBLE = regex.compile(r"\p{Default_Ignorable_Code_Point}")


class WordList:
    """Looks phrases up in a set, so its length costs nothing."""

    def __init__(self, entries: Iterable[str]) -> None:
        self._phrases = {tuple(map(_spelling, _WORD.findall(entry))) for entry in entries} - {()}
        self._lengths = {len(phrase) for phrase in self._phrases}

    def find(self, text: str) -> list[Span]:
        if not self._phrases:
            return []
        words = list(_WORD.finditer(text))
        spellings = tuple(_spelling(word[0]) for word in words)
        places = (
            (words[first].start(), words[first + length - 1].end())
            for length in self._lengths
            for first in range(len(words) - length + 1)
            if spellings[first : first + length] in self._phrases
        )
        return merged(
            text,
            (Span(start=a, end=b, text=text[a:b], score=1, source="policy") for a, b in places),
        )


@lru_cache(maxsize=8)
def word_list(entries: tuple[str, ...]) -> WordList:
    return WordList(entries)


def _spelling(word: str) -> str:
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", word)).casefold()
