import shutil
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from werdykt import Pipeline, Policy, WerdyktError
from werdykt.pipelines.intervals import INTERVALS
from werdykt.pipelines.screens.builtin import SHIPPED
from werdykt.pipelines.screens.estimators import ESTIMATORS, WEIGHTS
from werdykt.pipelines.uncertainty import margin
from werdykt.text.passage import Passage

PLAIN, DOUBTFUL = "Thanks for the helpful article", "What a silly plan"
METHODS = get_args(Policy.model_fields["interval_method"].annotation)


def under(pipeline, text, **policy):
    return replace(pipeline, policy=Policy(**policy)).analyze([text])[0]


def reading_of(pipeline, text):
    return pipeline.screen.read([Passage.of(text, "en")])[0]


def test_the_policy_chooses_the_measure_of_uncertainty(pipeline):
    usual, other = under(pipeline, DOUBTFUL), under(pipeline, DOUBTFUL, uncertainty="ensemble")
    assert usual.uncertainty == round(margin(usual.score), 4)
    assert other.uncertainty == round(reading_of(pipeline, DOUBTFUL).uncertainty("ensemble"), 4)
    assert other.uncertainty != usual.uncertainty


def test_no_estimator_runs_unless_it_is_in_force(pipeline, monkeypatch):
    for name in ESTIMATORS:
        monkeypatch.setitem(ESTIMATORS, name, None)
    assert under(pipeline, DOUBTFUL).uncertainty > 0


@pytest.mark.parametrize("name", ESTIMATORS)
def test_each_shipped_estimator_is_surer_of_a_plain_comment(pipeline, name):
    plain, doubtful = (reading_of(pipeline, text).uncertainty(name) for text in (PLAIN, DOUBTFUL))
    assert 0 <= plain < doubtful <= 1


def test_a_model_folder_works_without_its_estimators_and_names_damaged_ones(tmp_path):
    shutil.copytree(SHIPPED, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns(WEIGHTS))
    older = Pipeline.load(screen=str(tmp_path), second_reader="off")
    assert reading_of(older, PLAIN).uncertainty("sngp") is None
    assert reading_of(older, PLAIN).uncertainty("ensemble") > 0
    assert under(older, PLAIN).disagreement.high > 0

    (tmp_path / WEIGHTS).write_bytes((SHIPPED / WEIGHTS).read_bytes()[:1000])
    damaged = Pipeline.load(screen=str(tmp_path), second_reader="off")
    assert under(damaged, PLAIN).action == "publish"
    with pytest.raises(WerdyktError, match=r"damaged.*werdykt\.training\.estimators"):
        reading_of(damaged, PLAIN).uncertainty("sngp")


def test_each_choice_of_the_policy_draws_its_own_interval(pipeline):
    choices = [{"interval_method": method} for method in METHODS] + [{"intervals": "absolute"}]
    found = [under(pipeline, "Thanks, I suppose", **choice).disagreement for choice in choices]
    assert len({(each.low, each.high) for each in found}) == len(INTERVALS)
    assert len({each.estimate for each in found}) == 1


def test_absolute_intervals_stay_absolute_whatever_the_later_field_says():
    policies = (Policy(intervals="absolute", interval_method=method) for method in METHODS)
    assert {policy.intervals_in_force for policy in policies} == {"absolute"}


@pytest.mark.parametrize("method", INTERVALS)
@pytest.mark.parametrize("count", [0, 1, 5])
def test_too_few_splits_promise_nothing(method, count):
    interval = INTERVALS[method]([(0.3, 0.4)] * count, 0.1)
    assert [interval(estimate) for estimate in (0, 0.3, 1)] == [(0, 1)] * 3


@pytest.mark.parametrize("method", INTERVALS)
def test_a_good_estimate_gives_an_interval_that_ends_near_it(method):
    random = np.random.default_rng(0)
    estimates = random.uniform(0.1, 0.9, 400)
    splits = list(zip(estimates, estimates + random.normal(0, 0.03, 400), strict=True))
    low, high = INTERVALS[method](splits, 0.1)(0.5)
    assert low < 0.5 < high < 0.7
