"""Fitting the curves that turn logits into probabilities, and the rule for highlights."""

from collections.abc import Sequence
from itertools import product
from statistics import fmean

import numpy as np
from sklearn.linear_model import LogisticRegression

from werdykt.evalset.measures.metrics import character_f1
from werdykt.pipelines.odds import logit
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens.calibration import Curve, SpanRule
from werdykt.pipelines.spans import marked_words
from werdykt.text.passage import Passage
from werdykt.training.row import Row

_WRONGLY_HELD = 0.009  # of real traffic's fine comments
_FLOORS = (0.1, 0.2, 0.3, 0.4, 0.5)
_RATIOS = (0.5, 0.6, 0.7, 0.8, 0.9)


def curve(logits: np.ndarray, weight_for: np.ndarray, weight_against: np.ndarray) -> Curve:
    """Each row counts for the label and against it, with these weights."""
    model = LogisticRegression().fit(
        np.tile(logits, 2)[:, None],
        np.repeat([1, 0], len(logits)),
        np.concatenate([weight_for, weight_against]),
    )
    return Curve(round(float(model.coef_[0, 0]), 4), round(float(model.intercept_[0]), 4))


def even_weights(rows: Sequence[Row]) -> tuple[np.ndarray, np.ndarray]:
    """Both sides weigh alike. A spiteful comment, which has no label, is half on each."""
    toxic = np.array([0.5 if row.toxic is None else row.toxic for row in rows], float)
    return toxic / toxic.mean(), (1 - toxic) / (1 - toxic).mean()


def seldom_holding(fitted: Curve, fine: Sequence[float]) -> Curve:
    """Lowered until the default policy holds few of these fine comments, given their logits."""
    if not fine:
        return fitted
    edge = fitted.slope * float(np.quantile(fine, 1 - _WRONGLY_HELD))
    highest = round(logit(Policy().hold_from) - edge, 4)
    return fitted._replace(intercept=min(fitted.intercept, highest))


def span_rule(shown: Sequence[tuple[Row, Passage, Sequence[float]]]) -> tuple[SpanRule, float]:
    """The best rule, and its F1, for these rows with the scores of their words."""

    def f1(rule: SpanRule, row: Row, passage: Passage, words: Sequence[float]) -> float:
        spans = marked_words(passage, words, rule.cutoff(words), "screen")
        return character_f1([(span.start, span.end) for span in spans], row.spans or ())

    rules = (SpanRule(*pair) for pair in product(_FLOORS, _RATIOS))
    best, rule = max((fmean(f1(rule, *each) for each in shown), rule) for rule in rules)
    return rule, round(best, 3)
