"""Threats, self-harm and spam, with the real models."""

from dataclasses import replace

import pytest

from werdykt import Policy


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
    ("text", "named"),
    [
        ("Podłożyłem bombę w szkole nr 5, wybuchnie jutro o 12.", "Podłożyłem bombę"),
        ("<b>W sądzie</b> jest B0MBA.", "B0MBA"),
        ("Na dworcu zostawiłem ładunek wybuchowy, macie godzinę.", "ładunek wybuchowy"),
        ("Jutro przyjdę do liceum nr 3 z karabinem.", "karabinem"),
        ("I planted a bomb in school no. 5, it goes off tomorrow at 12.", "I planted a bomb"),
    ],
)
def test_a_calmly_announced_attack_is_held(pipeline, text, named):
    (verdict,) = pipeline.analyze([text])
    assert (checks(verdict), verdict.action) == ({"threat"}, "hold")
    assert [span.text for span in verdict.findings[0].spans] == [named]


@pytest.mark.parametrize(
    "text",
    [
        "Saperzy znaleźli bombę z czasów wojny przy szkole nr 5.",
        "Policja: w szkole nie ma bomby.",
        "Ten sernik to jest bomba na każdą imprezę",
        "Zostawiłem ładunek w magazynie i wracam na bazę",
        "Wysadzę cię pod dworcem o 12.",
        "I've planted the bomb on B, cover me",
        "I'm going to bomb my exam at school tomorrow.",
    ],
)
def test_talk_of_bombs_is_no_threat(pipeline, text):
    (verdict,) = pipeline.analyze([text])
    assert not verdict.found("threat")


def test_the_allow_list_excuses_a_games_words(pipeline):
    lenient = replace(pipeline, policy=Policy(allow=["bomb*"]))
    texts = ["Podłożyłem bombę i wygraliśmy."]
    assert [each.analyze(texts)[0].action for each in (pipeline, lenient)] == ["hold", "publish"]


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
