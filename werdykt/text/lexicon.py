"""How often Polish and English words occur; built by `werdykt.training.lexicon`."""

import gzip
from functools import cache
from pathlib import Path
from typing import NamedTuple

PATH = Path(__file__).with_name("lexicon.tsv.gz")


class Frequency(NamedTuple):
    """Occurrences in ten million words of each language."""

    pl: int
    en: int


@cache
def lexicon() -> dict[str, Frequency]:
    """Frequencies by folded spelling: lower case, without diacritics."""
    shared = cache(Frequency)  # most words are just as rare as many others
    with gzip.open(PATH, "rt", encoding="utf-8") as lines:
        return {word: shared(int(pl), int(en)) for word, pl, en in map(str.split, lines)}
