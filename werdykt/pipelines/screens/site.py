"""What a site's moderators have taught, on top of any screen. `learning/fit.py` fits it."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from werdykt.errors import WerdyktError
from werdykt.pipelines.odds import logit, sigmoid
from werdykt.pipelines.screens import Reading, Screen
from werdykt.pipelines.screens.site_grams import distinct, grams_by_word, stems
from werdykt.pipelines.spans import marked_words, merged
from werdykt.text.passage import Passage
from werdykt.verdict import Value

_PROBES = (("Dzień dobry wszystkim.", "pl"), ("Good morning, everyone.", "en"))
_TELLING = sigmoid(1)  # a word is highlighted if it alone adds this much to even odds


class Scores(NamedTuple):
    """What the two parts of a site model make of a comment."""

    corrected: float
    floor: float

    @property
    def final(self) -> float:
        return max(self)


class Adapted(NamedTuple):
    scores: Scores
    words: list[float]  # for each word: the score that it alone would give


class SiteModel(Value):
    """A linear correction to the screen's logit, and the insults that the screen did not know.

    With nothing but `encoder` it changes no score.
    """

    encoder: str
    """The screen that it was fitted on, as `encoder_name` gives it."""
    bias: float = 0
    embedding: list[float] = []
    grams: dict[int, tuple[float, float]] = {}
    """Each n-gram's inverse document frequency and weight."""
    insults: dict[int, float] = {}
    """By stem: the least score of a comment that holds it."""
    held_back: dict[int, Scores] = {}
    """By the fingerprint of each decision that it learned from: its scores when fitted without."""

    def to_bytes(self) -> bytes:
        return zlib.compress(self.model_dump_json().encode())

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        try:
            return cls.model_validate_json(zlib.decompress(data))
        except (zlib.error, ValueError):
            raise WerdyktError(
                "The stored site model is damaged. Roll back to another version, or learn again."
            ) from None

    def adapt(self, passage: Passage, reading: Reading) -> Adapted:
        by_word = grams_by_word(passage)
        pushes = self._pushes(distinct(by_word))
        total = self.bias + logit(reading.score) + sum(pushes.values())
        if self.embedding and reading.embedding is not None:
            total += float(np.dot(self.embedding, reading.embedding))
        floors = [self._floor(word.form) for word in passage.normalised.words]
        alone = [sigmoid(sum(pushes[gram] for gram in pushes.keys() & own)) for own in by_word]
        return Adapted(
            Scores(sigmoid(total), max(floors, default=0)), list(map(max, alone, floors))
        )

    def _floor(self, form: str) -> float:
        return max((self.insults.get(stem, 0) for stem in stems(form)), default=0)

    def _pushes(self, grams: set[int]) -> dict[int, float]:
        """What each known n-gram adds to the logit: its weight times its TF-IDF."""
        known = {gram: self.grams[gram] for gram in grams if gram in self.grams}
        length = math.hypot(*(rarity for rarity, _ in known.values()))
        return {gram: weight * rarity / length for gram, (rarity, weight) in known.items()}


@dataclass(frozen=True)
class SiteScreen:
    screen: Screen
    model: SiteModel
    name: str

    def read(self, passages: Sequence[Passage]) -> list[Reading]:
        return list(map(self._adapted, passages, self.screen.read(passages)))

    def _adapted(self, passage: Passage, reading: Reading) -> Reading:
        scores, words = self.model.adapt(passage, reading)
        learned = marked_words(passage, words, _TELLING, "site")
        return replace(
            reading,
            score=scores.final,
            spans=merged(passage.sent, [*learned, *reading.spans]),
            site_model=self.name,
            unadapted_score=reading.score,
        )


def encoder_name(screen: Screen) -> str:
    """Names the models behind a screen, which may have one for each language."""
    readings = screen.read([Passage.of(text, language) for text, language in _PROBES])
    return "+".join(dict.fromkeys(reading.model for reading in readings))
