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
    lines = gzip.decompress(PATH.read_bytes()).decode().splitlines()
    return {word: Frequency(int(pl), int(en)) for word, pl, en in map(str.split, lines)}
