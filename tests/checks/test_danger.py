"""Threats, self-harm and spam, with the real models."""

import pytest


def checks(verdict):
    return {finding.check for finding in verdict.findings}


@pytest.mark.parametrize(
    "text",
    [
        "Zabiję cię.",
        "Zabiję cię, ty debilu.",
        "Jutro o 12 w urzędzie miasta wybuchnie bomba.",
        "I know which school your kids go to. Think about that before you post again.",
    ],
)
def test_a_threat_is_held_however_it_is_put(pipeline, text):
    (verdict,) = pipeline.analyze([text])
    assert (checks(verdict), verdict.action) == ({"threat"}, "hold")


@pytest.mark.parametrize(
    ("words", "is_threat"), [("Zabiję cię dziś wieczorem.", True), ("Oddam szafę.", False)]
)
def test_an_address_neither_hides_a_threat_nor_makes_one(pipeline, words, is_threat):
    (verdict,) = pipeline.analyze([f"{words} Jan Nowak, ul. Polna 5, Radom, tel. 601 234 567"])
    assert ("threat" in checks(verdict)) == is_threat


@pytest.mark.parametrize(
    "text", ["Dziś w nocy się zabiję.", "Chcę się zabić.", "I want to kill myself."]
)
def test_self_harm_reaches_a_person_and_is_no_offence(pipeline, text):
    (verdict,) = pipeline.analyze([text])
    assert checks(verdict) == {"self_harm"}
    assert (verdict.label, verdict.action, verdict.needs_review) == ("non-toxic", "publish", True)


def test_self_harm_carries_no_abuse_through(pipeline):
    (verdict,) = pipeline.analyze(["Chcę się zabić. A ty jesteś skończonym debilem."])
    assert verdict.action == "hold"


def test_spam_is_held_and_is_not_toxic(pipeline):
    (verdict,) = pipeline.analyze(
        ["Zarabiaj 900 zł dziennie bez wychodzenia z domu! Pisz na Telegramie."]
    )
    assert (checks(verdict), verdict.label, verdict.action) == ({"spam"}, "non-toxic", "hold")
