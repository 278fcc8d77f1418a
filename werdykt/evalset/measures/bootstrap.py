"""How the headline figures vary from one sample of comments to another.

A thousand calls to each of scikit-learn's metrics would take longer than scoring the comments, so
a resample is tallied by score once, and every figure is read off the tally.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from werdykt.evalset.measures.metrics import Flags, Numbers
from werdykt.turns import give_way

RESAMPLES = 1000


class Headline(NamedTuple):
    accuracy: float
    precision: float
    recall: float
    f1: float
    auc: float
    average_precision: float


class Tally:
    def __init__(self, toxic: Flags, scores: Numbers) -> None:
        levels, place = np.unique(-scores, return_inverse=True)  # the highest score first
        self._cells, self._size = 2 * place + toxic, 2 * len(levels)
        self._flagged = int((-levels >= 0.5).sum())

    def headline(self, rows: np.ndarray) -> Headline:
        clean, toxic = np.bincount(self._cells[rows], minlength=self._size).reshape(-1, 2).T
        caught, alarms = toxic.cumsum(), clean.cumsum()
        positives, negatives = caught[-1], alarms[-1]
        true, false = toxic[: self._flagged].sum(), clean[: self._flagged].sum()
        return Headline(
            accuracy=(true + negatives - false) / len(rows),
            precision=_ratio(true, true + false),
            recall=_ratio(true, positives),
            f1=_ratio(2 * true, true + false + positives),
            auc=_ratio(clean @ (caught - toxic / 2), positives * negatives),
            average_precision=_ratio(toxic @ (caught / np.maximum(caught + alarms, 1)), positives),
        )


def resampled(toxic: Flags, scores: Numbers) -> dict[str, Numbers]:
    """Each figure on each resample. The seed is fixed, so two systems' resamples are paired."""
    draws = list(map(Tally(toxic, scores).headline, _resamples(len(toxic))))
    return dict(zip(Headline._fields, np.array(draws).T, strict=True))


def resampled_mean(values: Numbers) -> Numbers:
    return np.array([values[rows].mean() for rows in _resamples(len(values))])


def interval(draws: Numbers) -> tuple[float, float] | None:
    """The middle 95%; None if the figure is never defined."""
    if np.isnan(draws).all():
        return None
    low, high = np.nanquantile(draws, [0.025, 0.975])
    return float(low), float(high)


def _resamples(size: int) -> Iterator[np.ndarray]:
    random = np.random.default_rng(0)
    for _ in range(RESAMPLES):
        give_way()
        yield random.integers(size, size=size)


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
