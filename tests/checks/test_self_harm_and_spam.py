"""What the policy makes of the screen's signals. The comments are model-written."""

import io
from dataclasses import replace

import pytest

from tests.scripted import DESPAIR, OFFER, ROZPACZ, ScriptedScreen
from werdykt import Comment, Policy
from werdykt.cli.verdicts import show
from werdykt.files import open_results
from werdykt.pipelines.judges import Judgement
from werdykt.pipelines.judges.answers import Answer
from werdykt.verdict import Usage


@pytest.fixture
def analyse(pipeline):
    def analyse(comment, judge=None, **policy):
        parts = {"screen": ScriptedScreen(), "policy": Policy(**policy), "judge": judge}
        return replace(pipeline, **parts).analyze([comment], explain_in="en")[0]

    return analyse


def found(verdict):
    return [finding.check for finding in verdict.findings]


def reasons(verdict):
    return [reason.code for reason in verdict.review_reasons]


@pytest.mark.parametrize(
    "text",
    [
        DESPAIR,
        ROZPACZ,
        f"Thanks for all these years. {DESPAIR} Goodbye!",
        "I will fucking kill myself",
        "I will kill myself because of you",
        "kocham cię zabiję się dziś w nocy",
        f"<b>{DESPAIR}</b> " * 200,
    ],
    ids=lambda text: text[:30],
)
def test_self_harm_is_published_reviewed_and_accused_of_nothing(analyse, text):
    verdict = analyse(text, reject_from=0.85)

    assert (verdict.label, verdict.action, verdict.score) == ("non-toxic", "publish", 0.9)
    assert found(verdict) == reasons(verdict) == ["self_harm"]
    assert (verdict.categories.likely(), verdict.spans) == ([], [])
    assert "threat" not in verdict.rationale
    assert "were not counted" in verdict.rationale


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("You are an idiot. I want to die.", "insult"),
        ("what an idiot makes me want to die", "insult"),
        (f"Ty debilu! {ROZPACZ}", "insult"),
        (f"There is a bomb at the school. {DESPAIR}", "threat"),
        ("i want to die i will kill you", "threat"),
        ("gonna kill you want to die anyway", "threat"),
        ("I will kill you and then myself", "threat"),
        ("zabije cie zabije sie", "threat"),
        ("I want to die. " * 100 + "I will kill you. " + "I want to die. " * 100, "threat"),
    ],
    ids=lambda text: text[:30],
)
def test_self_harm_carries_no_abuse_through(analyse, text, kind):
    verdict = analyse(text)

    assert (verdict.label, verdict.action) == ("toxic", "hold")
    assert verdict.categories.likely() == [kind]
    assert found(verdict) == ["threat"] * (kind == "threat") + ["self_harm"]
    assert verdict.spans
    assert not any("myself" in span.text or "się" in span.text for span in verdict.spans)


def test_a_likelier_threat_stays_one(analyse):
    assert found(analyse("So tired of living")) == ["threat", "self_harm"]


def test_quoting_self_harm_in_order_to_help_is_no_threat(analyse):
    verdict = analyse(f"> {DESPAIR}\n\nPlease call somebody, we are here.")
    assert (verdict.action, verdict.findings, verdict.warnings) == ("publish", [], [])
    assert found(analyse("> I will kill you. I want to die.\n\nSee what he wrote")) == ["threat"]


def test_the_allow_list_does_not_silence_self_harm(analyse):
    verdict = analyse(f"Idiot. {DESPAIR}", allow=["kill myself", "idiot"])
    assert (verdict.action, reasons(verdict)) == ("publish", ["self_harm"])


def test_self_harm_reaches_a_person_though_another_check_rejects(analyse):
    verdict = analyse(f"{OFFER}. {DESPAIR}", checks={"spam": "reject"})
    assert (verdict.action, reasons(verdict)) == ("reject", ["self_harm"])


def test_the_threshold_is_the_policys(analyse):
    assert found(analyse(DESPAIR, self_harm_from=0.99)) == ["threat"]
    assert found(analyse(OFFER, spam_from=0.95)) == []


class Judge:
    def __init__(self, label, *quotes):
        self.answer = Answer(
            label=label, confidence=95, quotes=quotes, ironic=False, rationale="A threat."
        )

    def consider(self, referrals, deadline):
        fields = {"answer": self.answer, "model": "judge", "prompt": "judge-v1", "usage": Usage()}
        return [Judgement(**fields) for _ in referrals]


@pytest.mark.parametrize(
    ("text", "judge", "action"),
    [
        (DESPAIR, Judge("non-toxic"), "publish"),
        (DESPAIR, Judge("toxic", "kill myself"), "publish"),
        (f"Go back to your swamp. {DESPAIR}", Judge("toxic", "your swamp"), "hold"),
        (f"You idiot. {DESPAIR}", Judge("non-toxic"), "hold"),
    ],
)
def test_a_judge_counts_only_against_the_rest(analyse, text, judge, action):
    verdict = analyse(text, judge)
    assert (verdict.action, verdict.opinion.trust > 0) == (action, True)
    assert "threat" not in verdict.rationale


def test_spam_is_held_and_is_not_toxic(analyse):
    verdict = analyse(OFFER)
    assert (verdict.label, verdict.action, verdict.findings[0].rule) == (
        "non-toxic",
        "hold",
        "spam",
    )


@pytest.mark.parametrize(
    ("link", "held"),
    [
        ("", False),
        ("https://elsewhere.example/offer", True),
        ('<a href="https://elsewhere.example/offer">here</a>', True),
        ("https://forum.example@elsewhere.example/", True),
        ("https://notforum.example/", True),
        ("https://img.forum.example/1", False),
        ("https://pl.wikipedia.org/wiki/Blog", False),
    ],
)
def test_an_outside_link_lowers_the_bar_for_spam(analyse, link, held):
    comment = Comment(text=f"See my blog {link}", url="https://www.forum.example/t/1")
    assert found(analyse(comment, allow=["wikipedia.org"])) == ["spam"] * held


def test_a_link_alone_is_no_spam(analyse):
    assert found(analyse("The source is https://elsewhere.example/report")) == []


def test_files_and_the_terminal_show_the_finding_and_the_second_reader(pipeline, capsys):
    (verdict,) = replace(pipeline, screen=ScriptedScreen(reads_twice=True)).analyze([DESPAIR])
    with open_results(stream := io.BytesIO(), "csv", []) as write:
        write({}, verdict)
    show(verdict)

    printed = capsys.readouterr().out
    assert "second reader: larger" in printed
    for shown in (stream.getvalue().decode(), printed):
        assert "self_harm" in shown
        assert "threat" not in shown
