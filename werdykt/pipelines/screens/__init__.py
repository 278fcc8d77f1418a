"""A screen is a fast classifier that reads every comment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from werdykt.pipelines.screens.estimators import Estimators
from werdykt.text.passage import Passage
from werdykt.verdict import Categories, Signals, Span

Vector = NDArray[np.float32]


@dataclass(frozen=True)
class Reading:
    """What a screen makes of one comment. None means not assessed."""

    model: str
    score: float
    categories: Categories = field(default_factory=Categories)
    spans: Sequence[Span] = ()
    irony: float | None = None
    disagreement: float | None = None
    embedding: Vector | None = None
    estimators: Estimators | None = None  # of uncertainty, from that embedding
    site_model: str | None = None
    unadapted_score: float | None = None  # before the site's own model had its say
    signals: Signals = field(default_factory=Signals)
    reasons: Mapping[str, float] = field(default_factory=dict)  # by head; see `reasons.py`
    words: Sequence[float] = ()  # for each word: is it part of a toxic span?
    second_reader: str | None = None
    second: "Reading | None" = None  # the second reader's own, for a learned model

    @property
    def highest(self) -> float:
        return max([self.score, *self.categories.assessed().values()])

    def uncertainty(self, estimator: str) -> float | None:
        if self.estimators is None or self.embedding is None:
            return None
        return self.estimators.uncertainty(estimator, self.embedding)


class Screen(Protocol):
    def read(self, passages: Sequence[Passage]) -> list[Reading]:
        """One reading a passage, in order; none depends on the other passages."""
        ...


def read_fairly(screen: Screen, passages: Sequence[Passage]) -> list[Reading]:
    """An endorsed quote may add to a reply's score, but not water it down."""
    replies = {at: p.part(p.reply, p.language) for at, p in enumerate(passages) if p.reply}
    replies = {at: reply for at, reply in replies.items() if reply.normalised.words}
    readings = screen.read([*passages, *replies.values()])
    for at, alone in zip(replies, readings[len(passages) :], strict=True):
        readings[at] = max(readings[at], alone, key=lambda reading: reading.score)
    return readings[: len(passages)]
