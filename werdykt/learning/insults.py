"""A learned model's new insults: rare words that moderators keep finding toxic.

A linear weight learned from a handful of short comments is too weak to outvote the screen in a long
and friendly one, so each of these words sets a floor under the score instead.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from werdykt.learning.decisions import ScreenedDecision
from werdykt.pipelines.screens.site_grams import distinct, stems
from werdykt.text.lexicon import lexicon
from werdykt.text.normalise import Word

_FEWEST_TOXIC = 5
_FEWEST_UNEXPLAINED = 2
_LOWEST_FLOOR = 0.8
_COMMON = 100  # occurrences in ten million words


def new_insults(decisions: Sequence[ScreenedDecision]) -> dict[int, float]:
    """By stem: the share of its comments that were toxic, by Laplace's rule."""
    toxic, clean, unexplained = Counter[int](), Counter[int](), Counter[int]()
    for decision in decisions:
        (toxic if decision.toxic else clean).update(_stems_of(decision.passage.normalised.words))
        if decision.toxic:
            unexplained.update(_stems_of(_suspects(decision)))
    shares = {
        stem: (count + 1) / (count + clean[stem] + 2)
        for stem, count in toxic.items()
        if count >= _FEWEST_TOXIC and unexplained[stem] >= _FEWEST_UNEXPLAINED
    }
    return {
        stem: round(share, 4)
        for stem, share in shares.items()
        if share >= _LOWEST_FLOOR and stem not in _common_stems()
    }


def _suspects(decision: ScreenedDecision) -> list[Word]:
    """If the screen can point at the abuse, the other words, such as a name, are bystanders."""
    words, spans = decision.passage.normalised.words, decision.reading.spans
    if decision.reading.score < 0.5 or not spans:
        return words
    return [word for word in words if any(s.start <= word.start < s.end for s in spans)]


def _stems_of(words: Sequence[Word]) -> set[int]:
    return distinct(stems(word.form) for word in words if not word.form.isdigit())


@cache
def _common_stems() -> set[int]:
    return distinct(stems(word) for word, counts in lexicon().items() if max(counts) >= _COMMON)
