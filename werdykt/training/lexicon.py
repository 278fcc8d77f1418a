"""Rebuild the shipped word frequencies: `python -m werdykt.training.lexicon DATA_DIR`.

Normalising depends on them, so train the model again afterwards.
"""

import gzip
import re
import sys
from collections import Counter
from pathlib import Path

from werdykt.text.lexicon import PATH
from werdykt.text.spelling import fold
from werdykt.training.corpus import Corpus, read_corpus

# There is thirty times less Polish text, so a single occurrence has to do.
_LEAST_COUNT = {"pl": 1, "en": 4}
_WORD = re.compile(r"\b[a-z]+(?:'[a-z]+)?\b")
_STRETCHED = re.compile(r"(.)\1\1")


def lexicon_table(corpus: Corpus) -> str:
    counts: dict[str, Counter[str]] = {"pl": Counter(), "en": Counter()}
    for rows in corpus.training.values():
        for row in rows:
            counts[row.language].update(_WORD.findall(fold(row.text)))
            counts["en"].update(_WORD.findall(fold(row.translation)))
    pl, en = (_frequencies(counts[code], least) for code, least in _LEAST_COUNT.items())
    return "".join(f"{word}\t{pl.get(word, 0)}\t{en.get(word, 0)}\n" for word in sorted(pl | en))


def _frequencies(counts: Counter[str], least: int) -> dict[str, int]:
    total = counts.total()
    return {
        word: max(1, round(1e7 * count / total))
        for word, count in counts.items()
        if count >= least and not _STRETCHED.search(word)
    }


def main() -> None:
    table = lexicon_table(read_corpus(Path(sys.argv[1])))
    PATH.write_bytes(gzip.compress(table.encode(), mtime=0))


if __name__ == "__main__":
    main()
