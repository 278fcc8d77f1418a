"""What a site's moderators have taught, on top of any screen. `learning/fit.py` fits it."""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from werdykt.errors import WerdyktError
from werdykt.pipelines.odds import logit, sigmoid
from werdykt.pipelines.screens import Reading, Screen, Vector
from werdykt.pipelines.screens.second_reader import reading_all
from werdykt.pipelines.screens.site_grams import (
    distinct,
    grams_by_word,
    hosts,
    stems,
    without_placeholders,
)
from werdykt.pipelines.spans import marked_words, merged
from werdykt.text.passage import Passage
from werdykt.verdict import Value

EMBEDDING = "embedding"  # the screen's own; every other vector is the second reader's
_PROBES = (("Dzień dobry wszystkim.", "pl"), ("Good morning, everyone.", "en"))
_TELLING = sigmoid(1)  # a word is highlighted if it alone adds this much to even odds


class Scores(NamedTuple):
    """What the two parts of a site model make of a comment's toxicity."""

    corrected: float
    floor: float

    @property
    def final(self) -> float:
        return max(self)


class Adapted(NamedTuple):
    scores: Scores
    words: list[float]  # for each word: the score that it alone would give
    spam: float | None


class Term(Value):
    """What one of a reading's vectors adds to a logit: nothing, for a usual comment."""

    bias: float
    weights: list[float]


class Correction(Value):
    """A linear change to one of the screen's logits. As it comes, it changes nothing."""

    bias: float = 0
    slope: float = 1
    terms: dict[str, Term] = {}
    """By the names that `vectors` gives."""
    embedding: list[float] = []
    """The first release's weights, in place of `terms`."""
    grams: dict[int, tuple[float, float]] = {}
    """Each n-gram's rarity and weight."""
    unknown: float = 0
    """The rarity of any other n-gram. Many of them water the known ones down."""

    def pushes(self, grams: set[int]) -> dict[int, float]:
        """What each known n-gram adds to the logit: its weight times its TF-IDF."""
        known = {gram: self.grams[gram] for gram in grams if gram in self.grams}
        of_the_rest = self.unknown * math.sqrt(len(grams) - len(known))
        length = math.hypot(of_the_rest, *(rarity for rarity, _ in known.values()))
        return {gram: weight * rarity / length for gram, (rarity, weight) in known.items()}

    def corrected(self, score: float, reading: Reading, pushes: dict[int, float]) -> float:
        total = self.bias + self.slope * logit(score) + sum(pushes.values())
        if self.embedding and reading.embedding is not None:
            total += float(np.dot(self.embedding, reading.embedding))
        for name, vector in vectors(reading):
            if term := self.terms.get(name):
                total += term.bias + float(np.dot(term.weights, vector))
        return sigmoid(total)


class SpamCorrection(Correction):
    held_back: dict[int, float] = {}
    """As a site model's."""


class SiteModel(Correction):
    """A correction to toxicity, the insults that the screen did not know, and the site's spam.

    With nothing but `encoder` it changes no score.
    """

    encoder: str
    """The screen that it was fitted on, as `encoder_name` gives it."""
    insults: dict[int, float] = {}
    """By stem: the least score of a comment that holds it."""
    held_back: dict[int, Scores] = {}
    """By the fingerprint of each decision that it learned from: its scores when fitted without."""
    spam: SpamCorrection | None = None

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

    @property
    def of_second_reader(self) -> set[str]:
        """The names of the vectors that it wants from the second reader, for every comment."""
        return self.terms.keys() - {EMBEDDING}

    def adapt(self, passage: Passage, reading: Reading) -> Adapted:
        by_word = grams_by_word(passage)
        grams = distinct([*by_word, hosts(passage)])
        pushes, spam = self.pushes(grams), reading.signals.spam
        floors = [self._floor(word.form) for word in passage.normalised.words]
        alone = [sigmoid(sum(pushes.get(gram, 0) for gram in set(own))) for own in by_word]
        if self.spam and spam is not None:
            spam = round(self.spam.corrected(spam, reading, self.spam.pushes(grams)), 4)
        scores = Scores(self.corrected(reading.score, reading, pushes), max(floors, default=0))
        return Adapted(scores, list(map(max, alone, floors)), spam)

    def _floor(self, form: str) -> float:
        return max((self.insults.get(stem, 0) for stem in stems(form)), default=0)


@dataclass(frozen=True)
class SiteScreen:
    screen: Screen
    model: SiteModel
    name: str

    def read(self, passages: Sequence[Passage]) -> list[Reading]:
        return list(map(self._adapted, passages, self._under.read(passages)))

    @cached_property
    def _under(self) -> Screen:
        return reading_all(self.screen) if self.model.of_second_reader else self.screen

    def _adapted(self, passage: Passage, reading: Reading) -> Reading:
        plain = without_placeholders(passage)
        of_plain = reading if plain is passage else self._under.read([plain])[0]
        scores, words, spam = self.model.adapt(plain, of_plain)
        learned = marked_words(plain, words, _TELLING, "site")
        return replace(
            reading,
            score=scores.final,
            signals=reading.signals.but(spam=spam),
            spans=merged(passage.sent, [*learned, *reading.spans]),
            site_model=self.name,
            unadapted_score=reading.score,
        )


def vectors(reading: Reading) -> Iterator[tuple[str, Vector]]:
    """The second reader's bear its name, so that another reader's are never taken for them."""
    if reading.embedding is not None:
        yield EMBEDDING, reading.embedding
    if (second := reading.second) and second.embedding is not None:
        yield f"{second.model} score", np.array([logit(second.score)], np.float32)
        yield f"{second.model} embedding", second.embedding


def encoder_name(screen: Screen) -> str:
    """Names the models behind a screen, which may have one for each language."""
    return "+".join(dict.fromkeys(reading.model for reading in _probed(screen)))


def vector_names(screen: Screen) -> set[str]:
    """All that a site model could get from this screen."""
    return {name for reading in _probed(reading_all(screen)) for name, _ in vectors(reading)}


def _probed(screen: Screen) -> list[Reading]:
    return screen.read([Passage.of(text, language) for text, language in _PROBES])
