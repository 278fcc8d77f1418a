from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from tests.server.site import INSULT, OBELGA, THANKS, THREAT, Stalling, codes, refused
from werdykt import Comment
from werdykt.moderation.queue import expire_overdue


def edit(site, text):
    return site.api.analyze([Comment(text=text, ref="c1")]).results[0]


def test_an_edit_supersedes_the_open_case(site):
    old = site.post(INSULT, ref="c1")
    new = site.post(f"{INSULT}, really", ref="c1")

    assert site.waiting() == [new]
    with refused(409, "superseded"):
        site.api.vote(old, "non-toxic")
    newest = site.api.search(ref="c1").items[0]
    assert [(entry.verdict_id, entry.kind) for entry in newest.history] == [
        (old, "analysed"),
        (old, "superseded"),
        (new, "analysed"),
    ]


def test_edits_in_one_batch_leave_only_the_last(site):
    edits = [Comment(text=text, ref="c1") for text in (INSULT, THANKS, OBELGA)]
    last = site.api.analyze(edits).results[-1]
    assert site.waiting() == [last.verdict_id]


def test_editing_twice_does_not_escape_review_after_a_rejection(small_site):
    small_site.api.vote(small_site.post(INSULT, ref="c1"), "toxic")
    small_site.post(THANKS, ref="c1")
    last = small_site.post(f"{THANKS}!", ref="c1")
    assert (small_site.waiting(), small_site.api.verdict(last).action) == ([last], "hold")


def test_the_same_text_sent_again_keeps_the_moderators_decision(site):
    first = site.post(INSULT, ref="c1")
    site.api.vote(first, "non-toxic")

    (again,) = site.api.analyze([Comment(text=INSULT, ref="c1")]).results

    assert (again.verdict_id, again.action, again.decided_by) == (first, "publish", "moderator")


def test_an_edit_of_a_rejected_comment_stays_hidden_until_a_person_frees_it(site):
    site.set_policy(fallback="publish")
    site.api.vote(edit(site, THANKS).verdict_id, "toxic", rule="spam")

    first, second = edit(site, f"{THANKS} "), edit(site, f"{THANKS}!")

    assert (first.action, second.action, site.api.events().items[-1].action) == ("hold",) * 3
    assert site.waiting() == [second.verdict_id]
    assert "rejected an earlier wording" in site.api.statement(second.verdict_id).text
    site.let_time_pass(hours=73)
    expire_overdue(site.backend)
    assert site.api.verdict(second.verdict_id).action == "hold"
    third = edit(site, f"{THANKS}!!")
    assert third.action == "hold"
    site.api.vote(third.verdict_id, "non-toxic")
    assert edit(site, f"{THANKS}.").action == "publish"


def test_an_edit_of_a_reported_comment_is_held_and_keeps_its_reports(site):
    old = edit(site, THANKS).verdict_id
    for reporter in "abc":
        site.api.report(old, reporter)

    new = edit(site, f"{THANKS} ")

    assert (new.action, codes(new)) == ("hold", {"many_reports", "edited_after_report"})
    assert [site.api.report(new.verdict_id, reader).reports for reader in "ad"] == [3, 4]
    assert [r.verdict.verdict_id for r in site.api.reports().items] == [new.verdict_id]


def test_an_approval_answers_the_reports(small_site):
    small_site.api.report(case := edit(small_site, THANKS).verdict_id, "a")
    small_site.api.vote(case, "non-toxic")
    assert [edit(small_site, THANKS + marks).action for marks in "!?"] == ["publish"] * 2


def test_a_threat_cannot_be_edited_away_before_anybody_has_read_it(small_site):
    edit(small_site, THREAT)
    small_site.api.dispute(twin := small_site.post(THANKS))

    *_, new = (edit(small_site, THANKS + " " * spaces) for spaces in range(8))
    small_site.api.vote_in_bulk(twin, "text", "non-toxic")

    assert (new.action, small_site.waiting()) == ("hold", [new.verdict_id])
    assert small_site.api.background(new.verdict_id).earlier_wordings[0] == THREAT


def test_rejecting_an_edited_threat_teaches_nothing_about_its_innocent_wording(small_site):
    innocent = "The council should repaint the old bridge before the summer festival"
    edit(small_site, THREAT)

    small_site.api.vote(edit(small_site, innocent).verdict_id, "toxic")

    assert small_site.api.background(again := small_site.post(innocent)).similar == []
    assert small_site.api.verdict(again).action == "publish"


def test_a_first_vote_to_reject_outlasts_an_edit_and_the_fallback(small_site):
    small_site.set_policy(votes_needed=2, fallback="publish")
    for case in (edit(small_site, THANKS).verdict_id, held := small_site.post(INSULT)):
        small_site.api.vote(case, "toxic")
    assert edit(small_site, f"{THANKS} ").needs_review

    small_site.let_time_pass(hours=73)
    expire_overdue(small_site.backend)

    assert small_site.api.verdict(held).action == "hold"


def test_a_dispute_of_a_rejected_comments_edit_goes_to_another_moderator(small_site):
    ann = small_site.person("ann")
    ann.vote(edit(small_site, THANKS).verdict_id, "toxic")
    small_site.api.dispute(case := edit(small_site, f"{THANKS} ").verdict_id)
    with refused(403, "own_decision"):
        ann.vote(case, "toxic")


@pytest.mark.parametrize(
    ("sent", "in_force"),
    [
        ([THANKS, INSULT], "hold"),
        ([INSULT, THANKS], "publish"),
        ([THREAT, THANKS], "hold"),
        ([INSULT, THANKS, INSULT], "hold"),
    ],
    ids=["clean first", "insult first", "threat first", "edited back"],
)
def test_of_edits_that_race_the_last_to_arrive_stands(
    open_site, database_url, pipeline, sent, in_force
):
    *stored, slow, fast = sent
    screen = Stalling(pipeline.screen, slow)
    site = open_site(replace(pipeline, screen=screen), database_url=database_url)
    for text in stored:
        edit(site, text)
    with ThreadPoolExecutor() as pool:
        overtaken = pool.submit(edit, site, slow)
        assert screen.entered.wait(60)
        last = edit(site, fast)
        screen.go.set()

    current = site.api.search(ref="c1").items[0]
    assert (current.verdict_id, current.superseded_by) == (last.verdict_id, None)
    assert current.action == site.api.events().items[-1].action == in_force
    assert site.waiting() == [last.verdict_id] * (in_force == "hold")
    late = overtaken.result()
    assert (late.action, late.warnings[-1].code) == ("hold", "superseded")
    site.api.erase(last.verdict_id)
    assert site.api.search().items == []
