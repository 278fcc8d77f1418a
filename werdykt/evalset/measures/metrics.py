"""Measures of scores against labels. One that is undefined on its input is NaN."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import average_precision_score, roc_auc_score, roc_curve

Offsets = Iterable[tuple[int, int]]
Flags = NDArray[np.bool_]
Numbers = NDArray[np.float64]

_BINS = 10


def mean(values: Iterable[float]) -> float:
    listed = list(values)
    return float(np.mean(listed)) if listed else math.nan


def has_both(toxic: Flags) -> bool:
    return bool(toxic.any() and not toxic.all())


def auc(toxic: Flags, scores: Numbers) -> float:
    return float(roc_auc_score(toxic, scores)) if has_both(toxic) else math.nan


def average_precision(toxic: Flags, scores: Numbers) -> float:
    return float(average_precision_score(toxic, scores)) if has_both(toxic) else math.nan


def recall_at(toxic: Flags, scores: Numbers, false_alarms: float) -> tuple[float, float]:
    """The best recall within this rate of false alarms, and the highest threshold that has it."""
    rates, recalls, thresholds = roc_curve(toxic, scores, drop_intermediate=False)
    best = np.argmax(np.where(rates <= false_alarms, recalls, -1))
    return float(recalls[best]), float(thresholds[best])


def weights_for(strata: NDArray[np.integer] | Flags, shares: Iterable[float]) -> Numbers:
    """Row weights under which stratum 0, 1 and so on make up these shares of the whole."""
    index = strata.astype(int)
    return np.asarray(np.array(list(shares))[index] / np.bincount(index)[index], float)


def reliability(toxic: Flags, scores: Numbers, weights: Numbers | None = None) -> Numbers:
    """For each tenth of the scale that has rows: their mean score, share toxic and weight."""
    return _binned(toxic, scores, np.minimum(scores * _BINS, _BINS - 1).astype(int), weights)


def expected_calibration_error(
    toxic: Flags, scores: Numbers, weights: Numbers | None = None
) -> float:
    return _gap(reliability(toxic, scores, weights))


def adaptive_calibration_error(toxic: Flags, scores: Numbers, bins: int = _BINS) -> float:
    """As the expected error, in bins of equal counts. Equal scores share a bin."""
    rank = np.searchsorted(np.sort(scores), scores)
    return _gap(_binned(toxic, scores, rank * bins // len(scores), None))


def _binned(
    toxic: Flags, scores: Numbers, bins: NDArray[np.int_], given: Numbers | None
) -> Numbers:
    weights = np.ones(len(scores)) if given is None else given
    promised, found, mass = (np.bincount(bins, weights * x) for x in (scores, toxic, 1))
    used = mass > 0
    return np.column_stack([promised[used] / mass[used], found[used] / mass[used], mass[used]])


def _gap(bins: Numbers) -> float:
    promised, found, mass = bins.T
    return float(np.average(abs(promised - found), weights=mass))


def character_f1(found: Offsets, marked: Offsets) -> float:
    """The measure of SemEval-2021 Task 5 for one comment: 1 if both are empty."""
    ours, theirs = (
        {at for start, end in spans for at in range(start, end)} for spans in (found, marked)
    )
    return 2 * len(ours & theirs) / (len(ours) + len(theirs)) if ours or theirs else 1.0
