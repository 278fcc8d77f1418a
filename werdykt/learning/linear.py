"""Fitting a correction: the readings' vectors and n-gram TF-IDF, added to the screen's logit.

That logit is an offset rather than a feature, so with little evidence the model falls back on the
screen, not on even odds. scikit-learn's classifiers take no offset; hence the optimiser.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from werdykt import turns
from werdykt.learning.features import FOLDS, Features
from werdykt.learning.lessons import SLOPE_SCALE, Lesson, log_loss
from werdykt.learning.matrices import Floats
from werdykt.pipelines.screens.site import Correction

Classifier = Literal["logistic", "svm"]
_Loss = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]

# How far each kind of weight is expected to stray from 0, in logits. Chosen on Komentarze and
# traffic_pl. Freer n-grams learn the decisions by heart, and lose what the vectors gain.
_BIAS_SCALE, _VECTOR_SCALE, _GRAM_SCALE = 1.0, 1.0, 2.5
_RARITY_POWER = 1.5
_ANCHOR_SLIPS = 1e-6
_MOST_STEPS = 200


def _squared_hinge(margins: Floats, targets: Floats, _slips: Floats) -> tuple[Floats, Floats]:
    """Scaled to bend like the logistic loss at 0, so that margins can be read as logits."""
    under, over = np.maximum(0, 1 - margins / 2), np.maximum(0, 1 + margins / 2)
    losses = (targets * under**2 + (1 - targets) * over**2) / 2
    return losses, ((1 - targets) * over - targets * under) / 2


_LOSSES: dict[Classifier, _Loss] = {"logistic": log_loss, "svm": _squared_hinge}


@dataclass(frozen=True)
class Recipe:
    vectors: Sequence[str] = ()
    freedom: float = 0
    """Scales the vectors and n-grams. At 0 only strictness is learned, and no order changes."""
    anchor_weight: float = 0.2
    classifier: Classifier = "logistic"


class Fit:
    """A point is the bias, the slope, each vector's coefficients, and the n-grams'."""

    def __init__(self, features: Features, lesson: Lesson, recipe: Recipe) -> None:
        self._features, self._lesson, self._recipe = features, lesson, recipe
        anchors, grams = features.rows["anchor"], features.grams
        self._weights = lesson.weights + recipe.anchor_weight * anchors
        # An anchor's label is about the score itself.
        self._shifts = np.where(anchors, 0, lesson.shift)
        self._slips = np.where(anchors, _ANCHOR_SLIPS, lesson.slips)

        taught = self._weights > 0
        counts = grams.column_sums(taught)
        self._known = (counts > 1) & bool(recipe.freedom)
        self._rarities = _rarity(taught.sum(), counts.clip(1)) * self._known
        self._unknown = float(_rarity(taught.sum(), np.ones(1))[0])
        others = grams.sizes - grams.row_sums(self._known.astype(float))
        lengths = np.sqrt(grams.row_sums(self._rarities**2) + self._unknown**2 * others)
        self._of_grams = _GRAM_SCALE * recipe.freedom / lengths.clip(1)
        self._of_vectors = _VECTOR_SCALE * recipe.freedom

        self._matrices = [features.vectors[name].matrix for name in recipe.vectors]
        self._cuts = np.cumsum([2, *(len(matrix.T) for matrix in self._matrices)])
        start = np.zeros(self._cuts[-1] + self._known.sum())
        options = {"ftol": 1e-6, "maxiter": _MOST_STEPS}
        self._point = minimize(self._step, start, jac=True, method="L-BFGS-B", options=options).x

    @property
    def scores(self) -> Floats:
        """Of every comment."""
        return np.asarray(expit(self._logits(self._point)))

    @property
    def correction(self) -> Correction:
        (bias, slope), *of_vectors, of_grams = np.split(self._point, self._cuts)
        weights = (_GRAM_SCALE * self._recipe.freedom * of_grams).round(4).tolist()
        pairs = zip(self._rarities[self._known].tolist(), weights, strict=True)
        return Correction(
            bias=_BIAS_SCALE * bias,
            slope=1 + SLOPE_SCALE * slope,
            terms={
                name: self._features.vectors[name].term(self._of_vectors * coefficients)
                for name, coefficients in zip(self._recipe.vectors, of_vectors, strict=True)
            },
            grams=dict(zip(self._features.grams.hashes[self._known].tolist(), pairs, strict=True)),
            unknown=self._unknown,
        )

    def _step(self, point: Floats) -> tuple[float, Floats]:
        turns.give_way()
        return turns.in_spare_time(self._cost, point)

    def _cost(self, point: Floats) -> tuple[float, Floats]:
        """Under a standard normal prior; and its gradient."""
        margins = self._logits(point) - self._shifts
        loss = _LOSSES[self._recipe.classifier]
        losses, slopes = loss(margins, self._lesson.targets, self._slips)
        pulls = self._weights * slopes
        gradient = [
            [_BIAS_SCALE * pulls.sum(), SLOPE_SCALE * pulls @ self._lesson.offsets],
            *(self._of_vectors * (pulls.astype(np.float32) @ matrix) for matrix in self._matrices),
        ]
        if self._known.any():
            sums = self._features.grams.column_sums(pulls * self._of_grams)
            gradient.append((sums * self._rarities)[self._known])
        return float(self._weights @ losses + point @ point / 2), np.concatenate(gradient) + point

    def _logits(self, point: Floats) -> Floats:
        (bias, slope), *of_vectors, of_grams = np.split(point, self._cuts)
        total: Floats = _BIAS_SCALE * bias + (1 + SLOPE_SCALE * slope) * self._lesson.offsets
        for matrix, coefficients in zip(self._matrices, of_vectors, strict=True):
            total += self._of_vectors * (matrix @ coefficients.astype(np.float32))
        if self._known.any():
            pushes = self._rarities.copy()
            pushes[self._known] *= of_grams
            total += self._of_grams * self._features.grams.row_sums(pushes)
        return total


def cross_validated(
    features: Features, lesson: Lesson, scores: Callable[[Lesson], Floats]
) -> Floats:
    """Each comment's score from a model that has not learned from it."""
    folds, held_back = features.folds, np.zeros(len(features.rows))
    for fold in range(FOLDS):
        held_back[folds == fold] = scores(lesson.among(folds != fold))[folds == fold]
    return held_back


def _rarity(comments: int, counts: Floats) -> Floats:
    """Inverse document frequency."""
    return np.asarray((1 + np.log(comments / counts)) ** _RARITY_POWER).round(2)
