import numpy as np
import pytest

from werdykt.evalset.measures import ambiguity, coverage
from werdykt.pipelines.intervals import INTERVALS


@pytest.fixture
def overconfident():
    random = np.random.default_rng(7)
    toxic = random.random(1000) < 0.3
    return toxic, 1 / (1 + np.exp(-3 * random.normal(np.where(toxic, 0.7, -0.7))))


@pytest.mark.parametrize(
    ("method", "promised"),
    [
        ("lac", ["coverage"]),
        ("class-lac", ["coverage", "toxic_coverage", "clean_coverage"]),
        ("risk", ["toxic_coverage"]),
    ],
)
def test_label_sets_keep_their_promise_over_random_splits(overconfident, method, promised):
    found = coverage.over_splits(*overconfident, method, 0.1)
    assert [getattr(found, name) for name in promised] == pytest.approx(
        [0.9] * len(promised), abs=0.015
    )


@pytest.mark.parametrize("method", INTERVALS)
def test_intervals_keep_their_promise_over_random_splits(method):
    random = np.random.default_rng(7)
    estimates = random.uniform(0.05, 0.95, 400)
    actual = random.beta(4 * estimates, 4 * (1 - estimates))
    splits = list(map(ambiguity.Split, estimates, actual))
    assert ambiguity.over_splits(splits, method, 0.2).coverage == pytest.approx(0.8, abs=0.015)


def test_a_set_with_both_labels_covers_and_counts_towards_mure():
    both = ["toxic", "non-toxic"]
    toxic, scores = np.array([True, True, False, False]), np.array([0.4, 0.1, 0.4, 0.1])
    found = coverage.set_figures(toxic, scores, [both, ["non-toxic"], both, ["non-toxic"]])
    assert (found.coverage, found.toxic_coverage, found.clean_coverage) == (0.75, 0.5, 1)
    assert (found.both_labels, found.mure) == (0.5, 0.5)
