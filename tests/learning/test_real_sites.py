"""What learning gains on real comments, with nothing planted. Every fit is thrown away."""

from dataclasses import replace
from random import Random
from statistics import fmean

import pytest

from tests.learning.scoring import gain, labels, scores
from werdykt.evalset.dataset import key_of
from werdykt.evalset.sources.catalogue import load_dataset
from werdykt.learning.fit import learn
from werdykt.pipelines.screens.site import SiteModel
from werdykt.settings import Settings


def split(rows, count, seed):
    rows = Random(seed).sample(rows, len(rows))
    return rows[:count], rows[count:]


def mistakes(screen, rows, model=None):
    """Wrong holds and misses in a thousand."""
    held, toxic = scores(screen, rows, model) >= 0.8, labels(rows)
    return 1000 * (held & ~toxic).mean(), 1000 * (toxic & ~held).mean()


@pytest.fixture(scope="module")
def strict(screen, real):
    decided, others = split(real("traffic_pl", strict=True), 1000, 0)
    return decided, others, learn(decided, screen, None)


@pytest.mark.parametrize("classifier", ["logistic", "svm"])
def test_400_decisions_improve_the_order_of_a_sites_other_comments(screen, real, classifier):
    splits = (split(real("banpl_sample"), 400, seed) for seed in range(3))
    gains = [
        gain(screen, others, learn(decided, screen, None, classifier=classifier))
        for decided, others in splits
    ]
    assert fmean(gains) >= 0.015


def test_what_is_learned_carries_over_to_report400(screen, real):
    assert gain(screen, real("report400"), learn(real("banpl_sample"), screen, None)) >= 0.03


def test_a_strict_site_misses_less_and_is_told_by_how_much(screen, strict):
    _, others, candidate = strict
    (_, missed_before), after = mistakes(screen, others), mistakes(screen, others, candidate.model)
    told = candidate.figures["wrong_holds_after"], candidate.figures["misses_after"]

    assert gain(screen, others, candidate) >= 0.03
    assert after[1] < 0.75 * missed_before
    assert told == pytest.approx(after, abs=30)


def test_a_mild_site_holds_fewer_fine_comments(screen, real):
    decided, others = split(real("traffic_pl"), 1000, 0)
    candidate = learn(decided, screen, None)
    assert candidate.promote
    assert mistakes(screen, others, candidate.model)[0] < mistakes(screen, others)[0]
    assert not candidate.model.of_second_reader, "it would be slower for nothing"


def test_decisions_from_the_queue_alone_do_not_skew_the_scores(screen, strict):
    decided, others, at_random = strict
    highest = scores(screen, decided).argsort()[-250:]
    candidate = learn([decided[at] for at in highest], screen, None, traffic=decided[:500])
    held = [(scores(screen, others, c.model) >= 0.8).mean() for c in (candidate, at_random)]
    assert candidate.promote
    assert held[0] == pytest.approx(held[1], abs=0.04)


def test_a_model_is_not_judged_on_what_it_memorised(screen, strict):
    decided, _, first = strict
    again = learn(decided, screen, SiteModel.from_bytes(first.model.to_bytes()))
    assert (again.outcome, round(again.figures["lead"])) == ("not_better", 0)
    assert again.figures["misses_before"] == pytest.approx(first.figures["misses_after"], abs=2)
    assert again.figures["more_needed"] > 0


def test_wrong_votes_seldom_promote_a_worse_model(screen, real):
    gains, promoted = [], 0
    for seed in range(20):
        random = Random(seed)
        decided, others = split(real("traffic_pl", strict=True), random.randint(30, 400), seed)
        votes = [replace(row, toxic=row.toxic != (random.random() < 0.2)) for row in decided]
        candidate = learn(votes, screen, None)
        promoted += candidate.promote
        gains.append(gain(screen, others, candidate))
    assert promoted >= 3, "refusing every model would pass this test for nothing"
    assert sum(each < -0.005 for each in gains) <= 1


def test_geminis_stored_answers_teach_polish(screen, real):
    gemini = load_dataset("report400", Settings.read()).peers["gemini"].scores
    rows, gains = [row for row in real("report400") if key_of(row.text) in gemini], []
    for seed in range(5):
        asked, others = split(rows, 140, seed)
        said = {row: gemini[key_of(row.text)] for row in asked}
        taught = [replace(row, toxic=p >= 0.5, judge_score=p) for row, p in said.items()]
        gains.append(gain(screen, others, learn(taught, screen, None)))
    assert fmean(gains) > 0


def test_people_overrule_a_judge_that_contradicts_them(screen, strict):
    decided, others, _ = strict
    contrary = [replace(row, toxic=False, judge_score=0.02) for row in others]
    contrary[:6] = [replace(row, toxic=True, judge_score=0.9) for row in contrary[:6]]
    alone, beside_people = (learn(rows + contrary, screen, None) for rows in ([], decided[:60]))
    assert (alone.figures["lead"] > 2, beside_people.figures["lead"] > 2) == (True, True)
    assert beside_people.outcome == "not_better"
