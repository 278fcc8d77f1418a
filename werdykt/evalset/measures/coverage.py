"""Whether label sets hold the truth as often as they promise."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar, get_args

import numpy as np

from werdykt.evalset.measures.metrics import Flags, Numbers, mean
from werdykt.evalset.report import Coverage, SetFigures
from werdykt.evalset.scoring import Scored, labels_and_scores
from werdykt.pipelines.policy import SetMethod
from werdykt.pipelines.uncertainty import Sample
from werdykt.turns import give_way
from werdykt.verdict import Side, Value

SPLITS = 200
FEWEST_TO_SPLIT = 40

V = TypeVar("V", bound=Value)


def coverage(rows: Sequence[Scored], miss_rate: float) -> Coverage:
    toxic, scores = labels_and_scores(rows)
    methods = get_args(SetMethod) if len(rows) >= FEWEST_TO_SPLIT else ()
    return Coverage(
        rows=len(rows),
        shipped=set_figures(toxic, scores, [row.verdict.label_set for row in rows]),
        splits={method: over_splits(toxic, scores, method, miss_rate) for method in methods},
    )


def set_figures(toxic: Flags, scores: Numbers, sets: Sequence[list[Side] | None]) -> SetFigures:
    """A comment taken for a third language has no set. It goes to review, as with both labels."""
    may_be_toxic = np.array([labels != ["non-toxic"] for labels in sets])
    may_be_clean = np.array([labels != ["toxic"] for labels in sets])
    covered, unsure = np.where(toxic, may_be_toxic, may_be_clean), may_be_toxic & may_be_clean
    return SetFigures(
        coverage=mean(covered),
        toxic_coverage=mean(covered[toxic]),
        clean_coverage=mean(covered[~toxic]),
        both_labels=mean(unsure),
        mure=mean(((scores >= 0.5) != toxic)[unsure]),
    )


def over_splits(toxic: Flags, scores: Numbers, method: SetMethod, miss_rate: float) -> SetFigures:
    def trial(known: Flags) -> SetFigures:
        sample = Sample(toxic=scores[known & toxic].tolist(), clean=scores[known & ~toxic].tolist())
        label_set = sample.label_sets(method, miss_rate)
        sets = [label_set(score) for score in scores[~known].tolist()]
        return set_figures(toxic[~known], scores[~known], sets)

    return averaged(map(trial, halves(len(toxic))))


def halves(size: int) -> Iterator[Flags]:
    """For each split, which rows calibrate; the others are measured."""
    random = np.random.default_rng(0)
    for _ in range(SPLITS):
        give_way()
        yield random.permutation(size) < size // 2


def averaged(trials: Iterable[V]) -> V:
    """Figure by figure, over the trials that define it."""
    listed = list(trials)
    dumps = [trial.model_dump(exclude_none=True) for trial in listed]
    model = type(listed[0])
    return model(**{name: mean(d[name] for d in dumps if name in d) for name in model.model_fields})
