"""What a dispute says of itself, under a scripted screen. The comments are model-written."""

from dataclasses import replace

import pytest

from tests.scripted import ScriptedScreen
from tests.server.site import INSULT, OBELGA

VEILED = "I know where your children go to school"


@pytest.fixture
def screen():
    return ScriptedScreen({"your children": {"score": 0.9, "threat": 0.8}})


@pytest.fixture
def site(open_site, pipeline, screen):
    return open_site(replace(pipeline, screen=screen))


def codes(outcome):
    return [note.code for note in outcome.notes]


def test_a_dispute_says_what_the_second_reader_found(site, screen):
    case = site.post(VEILED)
    screen.reads_twice = True

    outcome = site.api.dispute(case)

    assert (outcome.label_changed, outcome.action_changed) == (True, True)
    assert [note.message for note in outcome.notes] == [
        "A second, larger model (larger) has now read the comment.",
        "The score went from 0.02 to 0.90.",
        "The label was non-toxic, and is now toxic.",
        "The comment was published, and is now held.",
        "Newly found: It may be a threat.",
        "Newly highlighted: “your children”.",
        "A person will now decide.",
    ]


def test_a_dispute_says_that_only_a_person_frees_a_comment(site, screen):
    screen.reads_twice = True
    case = site.post(VEILED)
    screen.second_opinions = {}

    outcome = site.api.dispute(case)

    assert (outcome.label_changed, outcome.action_changed) == (True, False)
    assert codes(outcome) == [
        "reread_by_second_reader", "score_changed", "label_changed", "finding_dropped",
        "highlights_dropped", "only_a_person_frees", "person_decides",
    ]  # fmt: skip


@pytest.mark.parametrize(("twice", "reader"), [(True, "already_read"), (False, "read_by_screen")])
def test_a_dispute_says_plainly_that_nothing_changed(site, screen, twice, reader):
    screen.reads_twice = twice
    case = site.post(OBELGA)

    first, second = site.api.dispute(case), site.api.dispute(case, explain_in="en")

    assert (first.label_changed, first.action_changed) == (False, False)
    assert codes(first) == [reader, "nothing_changed", "person_decides"]
    assert codes(second) == ["not_read_again", "nothing_changed", "person_decides"]
    assert (first.notes[1].message, second.notes[1].message) == (
        "Nic się nie zmieniło.",
        "Nothing changed.",
    )


def test_an_appeal_says_who_decides(site):
    ann, bob = site.person("ann"), site.person("bob")
    ann.vote(case := site.post(INSULT), "toxic")
    assert codes(site.api.dispute(case))[-1] == "another_person_decides"
    bob.vote(case, "toxic")
    assert codes(site.api.dispute(case))[-1] == "decision_stands"


def test_a_failed_analysis_is_not_passed_off_as_agreement(site, screen):
    case = site.post(INSULT)
    screen.read = lambda passages: 1 / 0
    assert codes(site.api.dispute(case)) == ["reading_failed", "nothing_changed", "person_decides"]
