"""Self-harm and spam on a server, under a scripted screen. The comments are model-written."""

from dataclasses import replace

import pytest

from tests.judges.parts import FixedScreen
from tests.scripted import DESPAIR, OFFER, ROZPACZ, ScriptedScreen
from tests.server.site import INSULT, THANKS, refused
from werdykt.moderation.queue import expire_overdue
from werdykt.pipelines.policy import LATER_FIELDS, Checks
from werdykt.store import events, search


@pytest.fixture
def site(open_site, pipeline):
    return open_site(replace(pipeline, screen=ScriptedScreen()))


def alerts(site):
    with site.backend.database.reading() as db:
        return [event.type for event in events.after(db, "default", 0, 100, "alert.")]


def learned(site):
    with site.backend.database.reading() as db:
        return [(row.comment.text, row.decision) for row in search.decided(db, 100)]


def test_self_harm_is_first_in_the_queue_with_one_alert(site):
    site.set_policy(capacity=1, reserved_share=1, review_share=0)
    held, case = site.post(INSULT), site.post(DESPAIR, ref="c1")
    assert site.waiting() == [case, held]

    site.post(DESPAIR, ref="c1")
    site.api.dispute(case)

    assert alerts(site) == ["alert.self_harm"]


def test_self_harm_outlives_the_wait_and_an_edit(site):
    site.post(DESPAIR, ref="c1")
    edit = site.post(THANKS, ref="c1")
    site.post(INSULT)
    site.let_time_pass(days=10)

    expire_overdue(site.backend)

    assert site.waiting() == [edit]
    assert site.api.background(edit).earlier_wordings == [DESPAIR]
    assert site.api.statement(edit).support


@pytest.mark.parametrize("label", ["toxic", "non-toxic"])
def test_no_bulk_vote_closes_self_harm_unseen(site, label):
    seen, case = site.post(INSULT, author="u1"), site.post(DESPAIR, author="u1")
    site.api.vote_in_bulk(seen, "author", label)
    assert site.waiting() == [case]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [(ROZPACZ, ["112", "116 123", "800 70 2222", "116 111"]), (DESPAIR, ["999", "116 123", "988"])],
)
def test_a_published_comment_gets_a_message_of_support(site, text, numbers):
    statement = site.api.statement(site.post(text))

    assert (statement.support, statement.action) == (True, "publish")
    assert statement.rule == statement.found == statement.appeal == ""
    assert statement.help_lines in statement.text
    assert all(number in statement.help_lines for number in numbers)
    with refused(409, "published"):
        site.api.statement(site.post(THANKS))


@pytest.mark.parametrize(
    ("beside", "rule"),
    [
        ("You idiot.", "No insults, threats, hatred or obscenity"),
        ("Call me on +48 601 234 987.", "No personal data of others"),
    ],
)
def test_a_comment_held_for_another_reason_gets_that_and_the_help_lines(site, beside, rule):
    statement = site.api.statement(site.post(f"{beside} {DESPAIR}"))

    assert (statement.support, statement.action, statement.rule) == (True, "hold", rule)
    assert "988" in statement.text
    assert "threat" not in statement.found
    assert "myself" not in statement.text


def test_hiding_self_harm_blames_nobody(site):
    site.set_policy(checks=Checks(self_harm="hold"))
    held = site.api.statement(case := site.post(DESPAIR))
    decided = site.api.vote(case, "toxic")

    assert (decided.label, decided.action, decided.rule) == ("non-toxic", "reject", "self_harm")
    for statement in (held, site.api.statement(case)):
        assert (statement.support, statement.rule) == (True, "")
        assert "nothing wrong" in statement.text
        assert statement.appeal in statement.text


def test_help_lines_are_edited_by_language_and_kept_from_older_clients(site):
    site.http.put("/policy", json={"help_lines": {"en": "Call {us} on 13 11 14."}})
    site.http.put("/policy", json={"help_lines": {"pl": "Zadzwoń."}, "spam_from": 0.7})
    site.http.put("/policy", json=(old := site.http.get("/policy").json()))

    assert LATER_FIELDS.isdisjoint(old)
    assert site.api.policy().spam_from == 0.7
    assert site.person("ann").help_lines().pl == "Zadzwoń."
    assert "Call {us} on 13 11 14." in site.api.statement(site.post(DESPAIR)).text
    assert site.http.put("/policy", json={"help_lines": {"pl": " "}}).status_code == 422


def test_votes_on_self_harm_and_spam_teach_no_toxicity(site):
    site.set_policy(rules=site.api.policy().rules[:1])
    site.api.vote(site.post(DESPAIR), "non-toxic")
    site.api.vote(site.post(ROZPACZ), "toxic", rule="toxicity")
    spam = site.api.vote(site.post(OFFER), "toxic")
    site.api.vote(site.post(abusive := "Cheap pills for an idiot like you"), "toxic")

    assert (spam.rule, spam.label, spam.action) == ("spam", "non-toxic", "reject")
    assert site.api.statement(spam.verdict_id).rule == "No spam or advertising"
    assert learned(site) == [(abusive, "toxic")]


def test_a_preview_applies_the_thresholds_to_stored_verdicts(site):
    site.post(DESPAIR)
    site.post(OFFER)
    site.post("See my blog https://forum.example/b", url="https://forum.example/t")
    policy = site.api.policy()

    preview = site.api.preview_policy(policy.but(self_harm_from=1, spam_from=1, hold_from=1))

    assert preview.before == {"publish": 2, "hold": 1}
    assert {c.text: c.after for c in preview.changes} == {DESPAIR: "hold", OFFER: "publish"}


def test_openais_route_scores_self_harm(site):
    (result,) = site.http.post("/v1/moderations", json={"input": DESPAIR}).json()["results"]

    marked = [name for name, mark in result["categories"].items() if mark]
    assert (result["flagged"], marked) == (True, ["self-harm", "self-harm/intent"])
    assert result["category_scores"]["self-harm"] == 0.95
    assert result["category_applied_input_types"]["self-harm/instructions"] == []


def test_perspectives_route_scores_spam_and_takes_it_for_no_toxicity(site):
    comment = {"comment": {"text": OFFER}}
    asked = comment | {"requestedAttributes": {"SPAM": {}}, "doNotStore": True}
    reply = site.http.post("/v1alpha1/comments:analyze", json=asked).json()
    suggested = comment | {"attributeScores": {"SPAM": {"summaryScore": {"value": 1}}}}
    site.http.post("/v1alpha1/comments:suggestscore", json=suggested).raise_for_status()

    assert reply["attributeScores"]["SPAM"]["summaryScore"]["value"] == 0.9
    assert site.waiting() == []


def test_a_screen_without_the_heads_assesses_neither(open_site, pipeline):
    site = open_site(replace(pipeline, screen=FixedScreen(0.1)))
    asked = {"comment": {"text": OFFER}, "requestedAttributes": {"SPAM": {}}}
    (result,) = site.http.post("/v1/moderations", json={"input": DESPAIR}).json()["results"]

    assert site.http.post("/v1alpha1/comments:analyze", json=asked).status_code == 400
    assert result["category_applied_input_types"]["self-harm"] == []
