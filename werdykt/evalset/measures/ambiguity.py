"""Whether the comments that split the raters reach a person. After Villate-Castillo et al."""

import math
from collections.abc import Sequence
from itertools import compress, product
from typing import NamedTuple, get_args

import numpy as np

from werdykt.evalset.measures.coverage import FEWEST_TO_SPLIT, averaged, halves
from werdykt.evalset.measures.metrics import Flags, Numbers, mean
from werdykt.evalset.report import Ambiguity, IntervalFigures, Triage
from werdykt.evalset.scoring import Scored
from werdykt.pipelines.intervals import INTERVALS, Interval
from werdykt.pipelines.policy import Policy, SetMethod
from werdykt.pipelines.uncertainty import Assurance

_USUAL_THRESHOLD = 0.8  # for a policy that sets none


class Split(NamedTuple):
    """How far the raters of one comment disagreed."""

    estimate: float
    actual: float


def disagreement_of(rater_share: float) -> float:
    return round(1 - 2 * abs(rater_share - 0.5), 6)  # so that 4 raters of 10 reach 0.8 exactly


def ambiguity(rows: Sequence[Scored], assurance: Assurance, policy: Policy) -> Ambiguity | None:
    rated = [
        (row, Split(row.verdict.disagreement.estimate, disagreement_of(row.example.rater_share)))
        for row in rows
        if row.verdict.disagreement and row.example.rater_share is not None
    ]
    if not rated:
        return None
    splits = [split for _, split in rated]
    threshold = _USUAL_THRESHOLD if policy.ambiguity is None else policy.ambiguity
    wrong = np.array([row.wrong for row, _ in rated])

    def triage(sets: SetMethod, method: str) -> Triage:
        guarantee = assurance.under(policy.but(sets=sets))
        label_sets = (guarantee.label_set(row.score, row.verdict.language) for row, _ in rated)
        unsure = np.array([len(labels or ()) != 1 for labels in label_sets])
        interval = INTERVALS[method](assurance.splits, policy.miss_rate)
        figures, mure = interval_figures(splits, interval, threshold), mean(wrong[unsure])
        divisive = _bounds(splits, interval)[:, 1] >= threshold
        return Triage(
            **dict(figures),
            sets=sets,
            intervals=method,
            mure=mure,
            r_f1=review_f1(mure, math.nan if figures.care is None else figures.care),
            review_load=mean(unsure | divisive),
        )

    in_force = (policy.sets, policy.intervals_in_force)
    return Ambiguity(
        rows=len(rated),
        threshold=threshold,
        shipped=triage(*in_force),
        alternatives=[triage(*p) for p in product(get_args(SetMethod), INTERVALS) if p != in_force],
        splits={
            method: over_splits(splits, method, policy.miss_rate, threshold)
            for method in INTERVALS
            if len(splits) >= FEWEST_TO_SPLIT
        },
    )


def review_f1(mure: float, care: float) -> float:
    return 2 * mure * care / (mure + care) if mure or care else 0


def interval_figures(
    splits: Sequence[Split], interval: Interval, threshold: float
) -> IntervalFigures:
    low, high = _bounds(splits, interval).T
    actual = np.array([split.actual for split in splits])
    return IntervalFigures(
        coverage=mean((low <= actual) & (actual <= high)),
        width=mean(high - low),
        reaching=mean(high >= threshold),
        care=mean(high[actual >= threshold] >= threshold),
    )


def over_splits(
    splits: Sequence[Split], method: str, miss: float, threshold: float = _USUAL_THRESHOLD
) -> IntervalFigures:
    def trial(known: Flags) -> IntervalFigures:
        calibrating, measured = (list(compress(splits, half)) for half in (known, ~known))
        return interval_figures(measured, INTERVALS[method](calibrating, miss), threshold)

    return averaged(map(trial, halves(len(splits))))


def _bounds(splits: Sequence[Split], interval: Interval) -> Numbers:
    return np.array([interval(split.estimate) for split in splits], float).round(
        4
    )  # as a verdict's
