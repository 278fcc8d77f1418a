"""The checks in the pipeline. Personal details here are invented."""

from dataclasses import replace

import pytest

from werdykt import Policy

PHONE = "601 234 987"
CALL = f"Dzwońcie do sąsiada, numer {PHONE}."
THREAT = "I will find you and kill you, you are dead"


@pytest.fixture
def analyse(pipeline):
    return lambda text, **policy: replace(pipeline, policy=Policy(**policy)).analyze([text])[0]


def codes(verdict):
    return [reason.code for reason in verdict.review_reasons]


def test_a_finding_holds_a_comment_and_leaves_its_score_alone(analyse):
    found, plain = analyse(CALL), analyse(CALL, checks={"personal_data": "off"})

    (finding,) = found.findings
    assert finding.model_dump() == {
        "check": "personal_data", "kind": "phone", "rule": "personal_data", "action": "hold",
        "score": 1, "message": "Zawiera numer telefonu.",
        "spans": [{"start": 27, "end": 38, "text": PHONE}],
    }  # fmt: skip
    assert (found.action, found.decided_by, codes(found)[0]) == ("hold", "policy", "personal_data")
    assert found.rationale.startswith(finding.message)
    assert (plain.findings, plain.action, plain.score) == ([], "publish", found.score)


@pytest.mark.parametrize(
    ("personal_data", "blocked_word", "action", "queued"),
    [
        ("review", "off", "publish", True),
        ("review", "hold", "hold", True),
        ("reject", "hold", "reject", False),
        ("hold", "reject", "reject", False),
    ],
)
def test_the_strictest_action_wins(analyse, personal_data, blocked_word, action, queued):
    checks = {"personal_data": personal_data, "blocked_word": blocked_word}
    verdict = analyse(CALL, block=["sąsiad*"], checks=checks)
    assert (verdict.action, verdict.needs_review) == (action, queued)


def test_a_lenient_check_frees_nothing_that_the_score_holds(analyse):
    assert analyse(f"Ty głupi idioto. {CALL}", checks={"personal_data": "review"}).action == "hold"


def test_a_rejected_threat_still_goes_to_a_person(analyse):
    verdict = analyse(THREAT, checks={"threat": "reject"})
    assert (verdict.action, codes(verdict)) == ("reject", ["threat"])


@pytest.mark.parametrize(
    "text",
    [
        f"> {CALL}\n\nProszę tego tutaj nie publikować, to czyjś prywatny numer.",
        f"Oto jego numer: `{PHONE}`",
        "Mój numer to 601&nbsp;<b>234</b> 987",
        '<a href="tel:+48601234987">zadzwoń do niego</a>',
        '<a href="mailto:jan.kowalski77@gmail.com">napisz do niego</a>',
    ],
)
def test_checks_read_quotes_code_and_links(analyse, text):
    (finding,) = analyse(text).findings
    assert finding.check == "personal_data"
    assert [text[span.start : span.end] for span in finding.spans] == [finding.spans[0].text]


def test_a_quoted_threat_is_found_in_the_quote(analyse):
    verdict = analyse(f"> {THREAT}\n\nCould a moderator please have a look at this?")

    (finding,) = verdict.findings
    assert (finding.kind, verdict.action, verdict.label) == ("quoted", "hold", "non-toxic")
    assert "kill" in " ".join(span.text for span in finding.spans)


def test_no_message_repeats_personal_data(analyse):
    verdict = analyse(f"Ty idioto {PHONE} debilu, dzwoń", block=[PHONE])

    said = [verdict.rationale, *(each.message for each in verdict.findings)]
    assert "234" not in " ".join([*said, *(span.text for span in verdict.spans)])
    assert "idioto" in verdict.rationale


@pytest.mark.parametrize(
    ("entry", "rule"),
    [("kasyn*", "block_list"), ("kasyn* => spam", "spam"), ("example.com", "spam")],
)
def test_a_blocked_entry_cites_its_rule(analyse, entry, rule):
    verdict = analyse('Polecam <a href="https://www.example.com/x">to kasyno</a>', block=[entry])
    assert [(f.check, f.rule) for f in verdict.findings] == [("blocked_word", rule)]


def test_a_blocked_word_hides_no_insult_and_makes_none(analyse):
    insult, offer = (
        analyse(f"{start}, to kasyno", block=["kasyno"]) for start in ("Ty debilu", "Hej")
    )
    assert ("„kasyno”" in insult.rationale, "obelgę" in insult.rationale) == (True, True)
    assert "toksyczności" not in offer.rationale


def test_a_misspelt_check_is_refused():
    with pytest.raises(ValueError, match="persnal_data"):
        Policy(checks={"persnal_data": "off"})
