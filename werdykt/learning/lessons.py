"""What is to be learned about one score, and how to tell which of two models has learned it better.

A score is not the chance that a moderator rejects a comment: it assumes that half of all comments
are toxic. A lesson links the two. The queue picks comments by their scores, which leaves that
chance as it is, so decisions are not reweighted.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from werdykt.learning.features import Features
from werdykt.learning.matrices import Flags, Floats
from werdykt.pipelines.odds import logit

_JUDGES_WEIGHT = 0.5
_FEWEST_OF_EACH = 5
# A comment is then held when the chance is a third: a miss counts for two wrong holds.
_GREATEST_SHIFT = 2.0
_SLIPS = (0.01, 0.05, 0.1, 0.15, 0.2, 0.3)
_SPAM_SLIPS = 0.001  # with more, spam that the screen is sure is none would pass for a slip
_LEAST_SPREAD = 0.02  # or two all but equal models would be told apart by their rounding
SLOPE_SCALE = 0.25  # how far the screen's logit is expected to need stretching


@dataclass(frozen=True)
class Lesson:
    """Each array has a value for every comment."""

    offsets: Floats
    """The screen's logits."""
    targets: Floats
    weights: Floats
    """0 for all but the decisions that bear on this score."""
    shift: float = 0
    """By how much a score's logit lies above that of the chance of a rejection."""
    slips: float = _SLIPS[0]
    """The share of decisions that go against all evidence, by mistake or for another reason."""

    @classmethod
    def on_toxicity(cls, features: Features) -> Self:
        rows = features.rows
        decided = rows["decision"] & ~np.isnan(rows["toxic"])
        weights = decided * np.where(rows["by_judge"], _JUDGES_WEIGHT, 1)
        lesson = cls(logits(rows["score"]), np.nan_to_num(rows["toxic"]), weights)
        if not lesson.has_both_sides:
            return lesson
        slips, chances = lesson._first_look()
        traffic = features.traffic(decided)
        shift = np.clip(-logit(chances[traffic].mean()), -_GREATEST_SHIFT, _GREATEST_SHIFT)
        return replace(lesson, shift=float(shift), slips=slips)

    @classmethod
    def on_spam(cls, features: Features) -> Self:
        """Spam against what people published. Its score is a plain chance, and needs no shift."""
        rows = features.rows
        published = (rows["toxic"] == 0) & ~rows["by_judge"]
        decided = rows["decision"] & (rows["is_spam"] | published) & ~np.isnan(rows["spam"])
        return cls(logits(rows["spam"]), rows["is_spam"] * 1.0, decided * 1.0, slips=_SPAM_SLIPS)

    @property
    def decided(self) -> Flags:
        return self.weights > 0

    @property
    def rejected(self) -> Flags:
        return self.decided & (self.targets >= 0.5)

    @property
    def published(self) -> Flags:
        return self.decided & (self.targets < 0.5)

    @property
    def has_both_sides(self) -> bool:
        """Without that, the decisions draw no line."""
        return bool(min(self.rejected.sum(), self.published.sum()) >= _FEWEST_OF_EACH)

    def among(self, rows: Flags) -> Self:
        return replace(self, weights=self.weights * rows)

    def loss(self, scores: Floats) -> float:
        return float(self.weights @ self._losses(scores))

    def lead(self, scores: Floats, rival: Floats) -> float:
        """A paired test of log loss: by how many standard errors `scores` beat `rival`."""
        gains = (self.weights * (self._losses(rival) - self._losses(scores)))[self.decided]
        if len(gains) < 2:
            return 0
        return float(gains.mean() * math.sqrt(len(gains)) / max(gains.std(ddof=1), _LEAST_SPREAD))

    def _losses(self, scores: Floats) -> Floats:
        return log_loss(logits(scores) - self.shift, self.targets, self.slips)[0]

    def _first_look(self) -> tuple[float, Floats]:
        """From the screen's score alone: the likeliest share of slips, and every chance."""

        def margins(line: Floats) -> Floats:
            return np.asarray(2 * line[0] + (1 + SLOPE_SCALE * line[1]) * self.offsets)

        def cost(line: Floats, slips: float) -> float:
            losses, _ = log_loss(margins(line), self.targets, slips)
            return float(self.weights @ losses + line @ line / 2)

        fits = {slips: minimize(cost, np.zeros(2), args=(slips,)) for slips in _SLIPS}
        slips = min(fits, key=lambda each: fits[each].fun)
        return slips, expit(margins(fits[slips].x))


def log_loss(margins: Floats, targets: Floats, slips: float | Floats) -> tuple[Floats, Floats]:
    """Each comment's, and its slope. Allowing for slips, no wrong decision can cost very much."""
    sure = expit(margins)
    chances = slips + (1 - 2 * slips) * sure
    losses = -targets * np.log(chances) - (1 - targets) * np.log1p(-chances)
    rise = (1 - 2 * slips) * sure * (1 - sure)
    return losses, rise * (chances - targets) / (chances * (1 - chances))


def logits(scores: Floats) -> Floats:
    """As `logit`, for many. A score that was not assessed counts as 0."""
    bounded = np.clip(np.nan_to_num(scores), expit(logit(0)), expit(logit(1)))
    return np.asarray(np.log(bounded / (1 - bounded)))
