from dataclasses import replace
from random import Random
from statistics import fmean

import pytest

from werdykt import Policy
from werdykt.pipelines.uncertainty import Sample


@pytest.mark.parametrize(
    ("score", "label", "action"),
    [
        (0.3999, "non-toxic", "publish"),
        (0.4, "borderline", "publish"),
        (0.6, "toxic", "publish"),
        (0.8, "toxic", "hold"),
        (1, "toxic", "hold"),
    ],
)
def test_the_default_thresholds(score, label, action):
    assert (Policy().label(score), Policy().action(score)) == (label, action)


def test_a_blocked_word_changes_the_label_but_not_the_score(pipeline):
    (plain,) = pipeline.analyze(["Thanks for the article"])
    (blocked,) = replace(pipeline, policy=Policy(block=["article"])).analyze([plain.text])
    assert (blocked.label, blocked.action, blocked.decided_by, blocked.score) == (
        "toxic",
        "hold",
        "policy",
        plain.score,
    )


def test_an_allowed_word_excuses_nothing_else(pipeline):
    lenient = replace(pipeline, policy=Policy(allow=["idiot"]))
    novel, abuse = lenient.analyze(
        ["I am reading The Idiot, idiot", "Idiot, you are a stupid moron"]
    )
    assert (novel.action, novel.decided_by, abuse.action) == ("publish", "policy", "hold")


def test_an_allowed_word_does_not_hold_a_comment_that_is_labelled_non_toxic(pipeline):
    text = "What a silly plan"
    (plain,) = pipeline.analyze([text])
    strict = Policy(hold_from=plain.score - 0.01, borderline_from=1, toxic_from=1)

    held, freed = (
        replace(pipeline, policy=strict.but(allow=words)).analyze([text])[0]
        for words in (("plan",), ("silly",))
    )

    assert (held.action, freed.action) == ("hold", "publish")


@pytest.mark.parametrize("method", ["lac", "class-lac", "risk"])
def test_label_sets_keep_their_promise_in_simulation(method):
    random = Random(0)

    def draw():
        return Sample(
            toxic=[random.betavariate(3, 2) for _ in range(99)],
            clean=[random.betavariate(2, 3) for _ in range(99)],
        )

    def covered():
        sets, new = draw().label_sets(method, 0.1), draw()
        toxic = [score >= sets.toxic_from for score in new.toxic]
        return fmean(
            toxic + ([] if method == "risk" else ["non-toxic" in sets(s) for s in new.clean])
        )

    assert fmean(covered() for _ in range(200)) == pytest.approx(0.9, abs=0.01)


def test_too_few_rows_promise_nothing():
    assert Sample(toxic=[0.9], clean=[0.1]).label_sets("class-lac", 0.1)(0.99) == [
        "toxic",
        "non-toxic",
    ]
