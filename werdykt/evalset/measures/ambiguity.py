"""Whether the comments that split the raters reach a person. After Villate-Castillo et al."""

from collections.abc import Sequence
from itertools import compress, product
from typing import NamedTuple, get_args

import numpy as np

from werdykt.evalset.measures.coverage import FEWEST_TO_SPLIT, averaged, halves
from werdykt.evalset.measures.metrics import Flags, Numbers, mean
from werdykt.evalset.report import Ambiguity, IntervalFigures, Triage
from werdykt.evalset.scoring import Scored
from werdykt.pipelines.policy import IntervalMethod, Policy, SetMethod
from werdykt.pipelines.uncertainty import Assurance, Intervals, intervals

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
    ambiguous = np.array([split.actual >= threshold for split in splits])

    def triage(sets: SetMethod, method: IntervalMethod) -> Triage:
        guarantee = assurance.under(policy.but(sets=sets, intervals=method))
        label_sets = (guarantee.label_set(row.score, row.verdict.language) for row, _ in rated)
        unsure = np.array([len(labels or ()) != 1 for labels in label_sets])
        divisive = _bounds(splits, guarantee.intervals)[:, 1] >= threshold
        mure, care = mean(wrong[unsure]), mean(divisive[ambiguous])
        return Triage(
            **dict(interval_figures(splits, guarantee.intervals)),
            sets=sets,
            intervals=method,
            mure=mure,
            care=care,
            r_f1=review_f1(mure, care),
            review_load=mean(unsure | divisive),
        )

    methods = get_args(IntervalMethod)
    in_force = (policy.sets, policy.intervals)
    return Ambiguity(
        rows=len(rated),
        threshold=threshold,
        shipped=triage(*in_force),
        alternatives=[triage(*p) for p in product(get_args(SetMethod), methods) if p != in_force],
        splits={
            method: over_splits(splits, method, policy.miss_rate)
            for method in methods
            if len(splits) >= FEWEST_TO_SPLIT
        },
    )


def review_f1(mure: float, care: float) -> float:
    return 2 * mure * care / (mure + care) if mure or care else 0


def interval_figures(splits: Sequence[Split], interval: Intervals) -> IntervalFigures:
    low, high = _bounds(splits, interval).T
    actual = np.array([split.actual for split in splits])
    return IntervalFigures(
        coverage=mean((low <= actual) & (actual <= high)), width=mean(high - low)
    )


def over_splits(splits: Sequence[Split], method: IntervalMethod, miss: float) -> IntervalFigures:
    def trial(known: Flags) -> IntervalFigures:
        calibrating, measured = (list(compress(splits, half)) for half in (known, ~known))
        return interval_figures(measured, intervals(calibrating, method, miss))

    return averaged(map(trial, halves(len(splits))))


def _bounds(splits: Sequence[Split], interval: Intervals) -> Numbers:
    found = (interval(split.estimate) for split in splits)
    return np.array([(each.low, each.high) for each in found], float)
