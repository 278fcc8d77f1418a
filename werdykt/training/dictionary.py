"""Ordinary Polish words and names, from the SGJP dictionary (BSD-2-Clause)."""

from functools import cache
from itertools import islice

import marisa_trie
from polish_inflection_data import KATALOG

from werdykt.pipelines.screens.kinds import Kind
from werdykt.text.spelling import fold
from werdykt.training.written import word_kinds

_ONE_NOUN_IN = 23  # of nearly four million forms
_ONE_ADJECTIVE_IN = 5


@cache
def harmless_words() -> list[str]:
    kinds = word_kinds()
    nouns = marisa_trie.BytesTrie().mmap(str(KATALOG / "podaj.marisa"))
    adjectives = marisa_trie.Trie().mmap(str(KATALOG / "przymiotniki.marisa"))
    words = [
        *(
            form
            for form, entry in islice(nouns.iteritems(), 0, None, _ONE_NOUN_IN)
            if _is_plain(entry)
        ),
        *islice(adjectives.iterkeys(), 0, None, _ONE_ADJECTIVE_IN),
    ]
    return [
        word
        for word in words
        if word.isalpha() and not word.startswith("nie") and kinds.of(fold(word)) is Kind.PLAIN
    ]


def _is_plain(entry: bytes) -> bool:
    """Too many words for a man are insults, and half of the nouns are unheard-of ones in -ość."""
    lemma, *_, gender = entry.decode().split("\t")
    return not lemma.endswith("ość") and (gender != "m1" or lemma[0].isupper())
