import math

import numpy as np
import pytest
from sklearn import metrics as sk

from werdykt.evalset.measures import bootstrap, metrics
from werdykt.evalset.measures.ambiguity import disagreement_of, review_f1
from werdykt.evalset.measures.bias import subgroup
from werdykt.evalset.measures.budget import ranking
from werdykt.evalset.measures.metrics import character_f1


def flags(*values):
    return np.array(values, bool)


def test_calibration_error_weighs_each_tenth_by_its_rows():
    toxic, scores = flags(0, 0, 1, 1), np.array([0.1, 0.1, 0.1, 1.0])
    assert metrics.expected_calibration_error(toxic, scores) == pytest.approx(0.75 * (1 / 3 - 0.1))


def test_adaptive_error_uses_bins_of_equal_counts():
    toxic, scores = flags(0, 0, 1, 1), np.array([0.51, 0.52, 0.53, 0.54])
    assert metrics.expected_calibration_error(toxic, scores) == pytest.approx(0.025)
    assert metrics.adaptive_calibration_error(toxic, scores, 2) == pytest.approx(
        (0.515 + 0.465) / 2
    )


def test_adaptive_error_keeps_equal_scores_together():
    assert metrics.adaptive_calibration_error(flags(0, 0, 1, 1), np.full(4, 0.5)) == 0


@pytest.mark.parametrize(("allowed", "expected"), [(0, (1 / 3, 0.9)), (0.5, (2 / 3, 0.7))])
def test_recall_stays_within_the_false_alarms_allowed(allowed, expected):
    toxic, scores = flags(1, 0, 1, 0, 1), np.array([0.9, 0.8, 0.7, 0.2, 0.1])
    assert metrics.recall_at(toxic, scores, allowed) == pytest.approx(expected)


def test_auc_of_one_class_is_undefined():
    assert math.isnan(metrics.auc(flags(1, 1), np.array([0.2, 0.9])))


def test_a_resample_is_tallied_as_scikit_learn_measures_it():
    random = np.random.default_rng(1)
    toxic = random.random(300) < 0.3
    scores = (0.3 * toxic + 0.7 * random.random(300)).round(1)
    rows = random.integers(300, size=300)
    truth, drawn = toxic[rows], scores[rows]
    at_half = (sk.accuracy_score, sk.precision_score, sk.recall_score, sk.f1_score)
    expected = [measure(truth, drawn >= 0.5) for measure in at_half]
    expected += [sk.roc_auc_score(truth, drawn), sk.average_precision_score(truth, drawn)]
    assert bootstrap.Tally(toxic, scores).headline(rows) == pytest.approx(expected)


def test_the_interval_of_accuracy_is_the_binomial_one():
    scores = np.repeat([0.9, 0.1], [320, 80])
    low, high = bootstrap.interval(bootstrap.resampled(np.ones(400, bool), scores)["accuracy"])
    assert (low, high) == pytest.approx((0.8 - 1.96 * 0.02, 0.8 + 1.96 * 0.02), abs=0.006)


def test_a_group_that_is_scored_too_high_has_a_low_bpsn():
    named, toxic = flags(1, 1, 1, 0, 0, 0), flags(1, 0, 0, 1, 1, 0)
    found = subgroup(toxic, np.array([0.9, 0.7, 0.3, 0.95, 0.6, 0.1]), named)
    assert (found.subgroup_auc, found.bpsn_auc, found.bnsp_auc) == (1, 0.75, 1)
    assert (found.positive_gap, found.negative_gap) == (0, 0.5)


def test_review_corrects_the_most_urgent_rows():
    toxic, scores = flags(1, 0, 1, 1, 0), np.array([0.9, 0.55, 0.6, 0.2, 0.1])
    found = ranking(toxic, scores, 4 * scores * (1 - scores), [0.4])
    (at,) = found.capacities
    assert (at.reviewed, at.efficiency, at.effectiveness, at.accuracy) == (2, 0.5, 0.5, 0.8)
    assert (at.auroc, at.auprc) == (1, 1)
    assert (found.calibration_auroc, found.calibration_auprc) == pytest.approx((5 / 6, 5 / 6))


def test_four_raters_of_ten_reach_the_usual_ambiguity():
    assert [disagreement_of(share) for share in (0, 0.4, 0.5, 0.6, 1)] == [0, 0.8, 1, 0.8, 0]


def test_review_f1_is_the_harmonic_mean():
    assert (review_f1(0.25, 1), review_f1(0, 0)) == (0.4, 0)


def test_span_f1_counts_characters():
    assert (character_f1([(0, 4)], [(2, 6)]), character_f1([], [])) == (0.5, 1)
