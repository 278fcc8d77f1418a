"""A learned model's new insults: rare words that moderators keep finding toxic.

A linear weight learned from a handful of short comments is too weak to outvote the screen in a long
and friendly one, so each of these words sets a floor under the score instead.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from werdykt.learning.decisions import Screened
from werdykt.learning.matrices import Flags, Floats, Sets
from werdykt.pipelines.screens.site_grams import distinct, stems
from werdykt.text.lexicon import lexicon
from werdykt.text.normalise import Word

_FEWEST_TOXIC = 5
_FEWEST_UNEXPLAINED = 2
_LOWEST_FLOOR = 0.8
_COMMON = 100  # occurrences in ten million words


class Stems:
    """The rare stems of each comment."""

    def __init__(self) -> None:
        self._all, self._suspect = Sets(), Sets()

    def add(self, comment: Screened) -> None:
        self._all.add(_rare_stems(comment.passage.normalised.words))
        self._suspect.add(_rare_stems(_suspects(comment)))

    def close(self) -> None:
        self._all.close()
        self._suspect.close()

    def insults(self, toxic: Flags, clean: Flags) -> dict[int, float]:
        """By stem: the share of its comments that were toxic, by Laplace's rule."""
        in_toxic, in_clean = self._all.column_sums(toxic), self._all.column_sums(clean)
        unexplained = self._suspect.hashes[self._suspect.column_sums(toxic) >= _FEWEST_UNEXPLAINED]
        shares = ((in_toxic + 1) / (in_toxic + in_clean + 2)).round(4)
        found = (in_toxic >= _FEWEST_TOXIC) & (shares >= _LOWEST_FLOOR)
        found &= np.isin(self._all.hashes, unexplained)
        return dict(zip(self._all.hashes[found].tolist(), shares[found].tolist(), strict=True))

    def floors(self, insults: dict[int, float]) -> Floats:
        """Of each comment."""
        of_stems = [insults.get(stem, 0) for stem in self._all.hashes.tolist()]
        return self._all.row_maxima(np.array(of_stems, float))


def _suspects(comment: Screened) -> list[Word]:
    """If the screen can point at the abuse, the other words, such as a name, are bystanders."""
    words, spans = comment.passage.normalised.words, comment.reading.spans
    if comment.reading.score < 0.5 or not spans:
        return words
    return [word for word in words if any(s.start <= word.start < s.end for s in spans)]


def _rare_stems(words: Sequence[Word]) -> set[int]:
    return distinct(stems(word.form) for word in words if not word.form.isdigit()) - _common_stems()


@cache
def _common_stems() -> set[int]:
    return distinct(stems(word) for word, counts in lexicon().items() if max(counts) >= _COMMON)
