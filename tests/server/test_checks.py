"""The checks on a server. The comments are model-written, and their details invented."""

from datetime import timedelta

import pytest
from sqlalchemy import func, select

from tests.server.site import INSULT, OBELGA, THANKS, codes, refused
from werdykt import Comment, Policy
from werdykt.store import tables, versions

# Pasted again and again, and yet neither toxic nor spam to the models.
PASTED = "Wczoraj o 17 na rynku znowu nie działała fontanna, a urząd miasta nic o tym nie mówi"
REWORDED = (
    "Hej! Wczoraj o 19 na rynku znowu nie działała fontanna, a urząd miasta nic o tym nie powie"
)
CALL = "Dzwońcie do sąsiada, numer 601 234 987."


def analyse(site, text, **details):
    return site.api.analyze([Comment(text=text, **details)]).results[0]


def found(verdict):
    return [(finding.check, finding.kind, finding.rule) for finding in verdict.findings]


def test_a_rejected_comment_is_held_when_it_comes_back(site):
    first = analyse(site, PASTED)
    site.api.vote(first.verdict_id, "toxic", rule="spam")

    copies = [analyse(site, text) for text in (f"<b>{PASTED.upper()}</b>", REWORDED)]

    assert first.action == analyse(site, "Wczoraj na rynku był jarmark").action == "publish"
    for copy in copies:
        assert (copy.action, found(copy)) == ("hold", [("repeat", "rejected", "spam")])
        assert "repeat" in codes(copy)
    assert site.api.statement(copy.verdict_id).rule == "Zakaz spamu i reklam"
    assert found(site.api.dispute(copy.verdict_id).after) == found(copy)
    assert site.api.preview_policy(site.api.policy()).after["hold"] == 2


def test_a_quote_is_no_repeat_unless_it_is_endorsed(small_site):
    parent = "Moim zdaniem ten most powinien być szerszy i mieć osobną ścieżkę rowerową"
    small_site.api.vote(small_site.post(PASTED), "toxic", rule="spam")
    small_site.api.vote(small_site.post(f"> {parent}\n\nSpadaj, debilu"), "toxic")
    texts = {
        f"> {PASTED}\n\nUważajcie, to jest zwykłe oszustwo.": False,
        f"> {parent}\n\nDobry pomysł, popieram": False,
        parent: False,
        f"> {PASTED}": True,
        f"> {PASTED}\n\n+1": True,
    }
    assert {text: bool(analyse(small_site, text).findings) for text in texts} == texts


@pytest.mark.parametrize(
    ("offence", "rule"), [("ty debilu", "toxicity"), ("tel. 601 234 987", "personal_data")]
)
def test_a_comment_may_come_back_without_its_offence(small_site, offence, rule):
    point = "Moim zdaniem ten most powinien być szerszy i mieć osobną ścieżkę rowerową"
    small_site.api.vote(small_site.post(f"{point}, {offence}"), "toxic", rule=rule)

    assert analyse(small_site, point).action == "publish"
    assert "repeat" in codes(analyse(small_site, f"{point} też, {offence}"))


@pytest.mark.parametrize("withdraw", ["undo", "erase"])
def test_a_rejection_that_is_gone_holds_nothing(site, withdraw):
    case = site.post(PASTED)
    site.api.vote(case, "toxic", rule="spam")

    getattr(site.api, withdraw)(case)

    if withdraw == "erase":
        with site.backend.database.reading() as db:
            for table in (tables.fingerprints, tables.recent_texts):
                assert db.scalar(select(func.count()).select_from(table)) == 0
    assert analyse(site, PASTED).findings == []


@pytest.mark.parametrize("at_a_time", [1, 2, 6])
def test_a_flood_is_held_from_its_fourth_copy(site, at_a_time):
    batches = (site.api.analyze([PASTED] * at_a_time).results for _ in range(6 // at_a_time))
    actions = [verdict.action for batch in batches for verdict in batch]
    assert actions == ["publish"] * 3 + ["hold"] * 3


def test_courtesies_edits_and_slow_copies_are_no_flood(site, monkeypatch):
    thanks = site.api.analyze([THANKS] * 9).results
    edits = [analyse(site, PASTED + "!" * marks, ref="c1") for marks in range(6)]
    monkeypatch.setattr("werdykt.moderation.repeats._WITHIN", timedelta(0))
    slow = [analyse(site, REWORDED) for _ in range(6)]
    assert [verdict.findings for verdict in (*thanks, *edits, *slow)] == [[]] * 21


def test_a_statement_cites_the_findings_rule_and_never_the_number(small_site):
    alone, abusive = small_site.post(CALL), small_site.post(f"{OBELGA}. {CALL}")
    small_site.api.vote(rejected := small_site.post(f"{CALL}!"), "toxic", rule="personal_data")

    statements = [small_site.api.statement(case) for case in (alone, rejected, abusive)]

    privacy = "Zakaz ujawniania cudzych danych osobowych"
    assert [(s.rule, s.found) for s in statements[:2]] == [(privacy, "Zawiera numer telefonu.")] * 2
    assert statements[2].rule.startswith(f"{privacy}; Zakaz obelg")
    assert "234 987" not in "".join(statement.text for statement in statements)


def test_a_bare_link_is_explained_in_the_sites_language(small_site):
    small_site.set_policy(block=("example.com",))
    small_site.post(OBELGA)

    statement = small_site.api.statement(small_site.post("https://www.example.com/promo"))

    assert (statement.language, statement.rule) == ("pl", "Zakaz spamu i reklam")
    assert "example.com" in statement.found


def test_a_published_finding_is_not_left_to_the_share_or_the_capacity(small_site):
    small_site.api.change_policy(
        Policy(checks={"personal_data": "review"}, review_share=0, capacity=1, reserved_share=1)
    )
    cases = {small_site.post(text) for text in (CALL, f"Halo. {CALL}")}

    assert set(small_site.waiting()) == cases
    counts = {tally.measure: tally.count for tally in small_site.api.trends().tallies}
    assert counts["check_personal_data"] == 2


def test_a_check_that_a_caller_leaves_out_keeps_its_action(small_site):
    small_site.http.put("/policy", json={"checks": {"repeat": "off"}})
    small_site.http.put("/policy", json={"checks": {"threat": "reject"}})
    small_site.http.put("/policy", json={})

    checks = small_site.api.policy().checks
    assert (checks.repeat, checks.threat, checks.personal_data) == ("off", "reject", "hold")


def test_a_new_entry_that_cannot_match_is_refused_but_a_stored_one_is_let_be(small_site):
    with small_site.backend.database.writing() as db:
        versions.add_policy(db, Policy(version=1, block=["*"]), "earlier")
    assert small_site.set_policy(block=("*", "$$$")).version == 2
    assert analyse(small_site, INSULT).findings == []

    for entry, reason in {"a*": "3 letters", "kasyn* => hazard": "no rule"}.items():
        response = small_site.http.put("/policy", json={"block": ["*", entry]})
        assert (response.status_code, reason in response.json()["detail"]) == (422, True)
    with refused(422, "bad_entry"):
        small_site.api.preview_policy(Policy(allow=["."]))
