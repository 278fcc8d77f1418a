"""Conformal intervals for how far raters would disagree. After Villate-Castillo et al. (2024).

docs/reference/uncertainty.md compares the methods.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

Splits = Sequence[tuple[float, float]]  # estimated and actual disagreement
Interval = Callable[[float], tuple[float, float]]  # from an estimate to its low and high ends

_NEVER_NONE = 0.001  # added to a spread, since residuals are divided by it
_BINS = np.linspace(0, 1, 11)
_STEPS = 100
_DISTANCE_POWER, _ENTROPY_WEIGHT = 0.5, 0.2  # R2CCP's ψ and τ


def conformal_bound(errors: Sequence[float], miss_rate: float) -> float:
    """A new error exceeds it with probability at most `miss_rate`."""
    rank = math.ceil((len(errors) + 1) * (1 - miss_rate))
    return float(np.partition(errors, rank - 1)[rank - 1]) if rank <= len(errors) else math.inf


def _symmetric(spread: Callable[[float], float], splits: Splits, miss_rate: float) -> Interval:
    errors = [abs(actual - estimate) / spread(estimate) for estimate, actual in splits]
    radius = conformal_bound(errors, miss_rate)

    def interval(estimate: float) -> tuple[float, float]:
        reach = radius * spread(estimate)
        return max(0, estimate - reach), min(1, estimate + reach)

    return interval


def _upper(splits: Splits, miss_rate: float) -> Interval:
    """Review asks only how high disagreement may be, so every allowed miss is spent on that end."""

    def spread(estimate: float) -> float:
        return math.sqrt(estimate + _NEVER_NONE)

    excesses = [max(0, actual - estimate) / spread(estimate) for estimate, actual in splits]
    radius = conformal_bound(excesses, miss_rate)
    return lambda estimate: (0, min(1, estimate + radius * spread(estimate)))


def _r2ccp(splits: Splits, miss_rate: float) -> Interval:
    """Regression as classification: the span of the values that are likely enough.

    Half of the splits say how likely each value is, and the other half what is enough.
    """
    shuffled = np.random.default_rng(0).permutation(np.reshape(splits, (-1, 2)))
    chances = _chances(*shuffled[::2].T)
    at_estimate, at_actual = np.rint(shuffled[1::2] * _STEPS).astype(int).T
    enough = -conformal_bound(-chances[at_estimate, at_actual], miss_rate)

    likely = chances >= np.minimum(enough, chances.max(axis=1, keepdims=True))
    first, last = likely.argmax(axis=1), _STEPS - likely[:, ::-1].argmax(axis=1)
    ends = (np.column_stack([first - 0.5, last + 0.5]) / _STEPS).clip(0, 1).tolist()
    return lambda estimate: tuple(ends[round(estimate * _STEPS)])


def _chances(estimates: np.ndarray, actuals: np.ndarray) -> np.ndarray:
    """By steps of the estimate, how likely each step of the actual disagreement is.

    R2CCP's loss is least at the softmax of each bin's expected distance from the truth, so a
    regression of those distances takes the place of gradient descent.
    """
    steps = np.linspace(0, 1, _STEPS + 1)
    distances = abs(actuals[:, None] - _BINS) ** _DISTANCE_POWER
    lines = np.linalg.lstsq(np.vander(estimates, 2), distances)[0]
    odds = np.exp(-np.vander(steps, 2) @ lines / _ENTROPY_WEIGHT)
    return np.array([np.interp(steps, _BINS, row / row.sum()) for row in odds])


INTERVALS: dict[str, Callable[[Splits, float], Interval]] = {
    "upper": _upper,
    # A share of raters varies like a proportion: little near 0, most near a half.
    "normalised": partial(_symmetric, lambda d: math.sqrt(d * (1 - d) + _NEVER_NONE)),
    "absolute": partial(_symmetric, lambda _: 1),
    "gamma": partial(_symmetric, lambda d: d + _NEVER_NONE),
    "r2ccp": _r2ccp,
}
