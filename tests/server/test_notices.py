"""Readers' notices, and a period's figures."""

import io
from datetime import UTC, datetime, timedelta

import pytest

from tests.needs import eventually
from tests.server.site import INSULT, OBELGA, THANKS, codes, refused
from werdykt import Comment
from werdykt.moderation.queue import expire_overdue
from werdykt.store import tables

SECRET = "He is my neighbour"


def today():
    return datetime.now(UTC).date()


def move_history_back(site, **span):
    history = tables.history
    with site.backend.database.writing() as db:
        for line in db.execute(history.select()).all():
            earlier = line.at - timedelta(**span)
            db.execute(history.update().where(history.c.id == line.id).values(at=earlier))


def test_one_notice_of_illegal_content_comes_first_even_after_an_approval(site):
    held, case = site.post(INSULT), site.post(THANKS)
    site.api.vote(case, "non-toxic")

    assert not site.api.report(case, "r1").needs_review
    receipt = site.api.report(case, "r1", illegal=True)

    assert (receipt.reports, site.waiting()) == (1, [case, held])
    assert "illegal" in codes(site.api.verdict(case))
    site.api.vote(case, "non-toxic")
    assert not site.api.report(case, "r1", illegal=True).needs_review


@pytest.mark.parametrize("danger", ["threat", "self_harm"])
def test_one_report_of_a_danger_that_the_model_missed_comes_first(site, danger):
    held, case = site.post(INSULT), site.post(THANKS)
    for reader in ("r1", "r2"):
        site.api.report(case, reader, rule=danger)

    assert site.waiting() == [case, held]
    with site.backend.database.reading() as db:
        assert [event.type for event in db.execute(tables.events.select())] == [f"alert.{danger}"]
    site.api.vote(case, "non-toxic")
    assert not site.api.report(case, "r3", rule=danger).needs_review


def test_erasing_a_reported_comment_says_that_readers_await_an_answer(small_site):
    small_site.api.report(case := small_site.post(THANKS), "r1", illegal=True)
    small_site.api.erase(case)
    assert [event.details for event in small_site.api.events().items] == [{"reports": 1}]


def test_what_a_reporter_said_is_for_moderators_alone_and_is_erased(site):
    forum = site.person("forum", "service", may_decide=True)
    case = site.post(THANKS, ref="c1", author="u")
    forum.report(case, "r1", rule="libel", reason=SECRET, illegal=True)

    said = site.api.verdict(case).history[-1]
    assert (said.rule, said.reason, said.illegal) == ("libel", SECRET, True)
    for shown in (
        forum.verdict(case),
        forum.search(ref="c1"),
        forum.analyze([Comment(text=THANKS, ref="c1")]),
        forum.dispute(case),
        forum.decide(case, "publish"),
        forum.events(),
        *site.api.export_author("u"),
    ):
        assert SECRET not in shown.model_dump_json()
        assert "illegal" not in shown.model_dump_json(exclude_none=True)

    forum.erase(case)
    assert SECRET.lower() not in site.everything_kept()


def test_a_retry_answers_no_notice_and_only_an_undo_brings_an_answered_one_back(site):
    old = site.post("Hello", ref="c1")
    site.api.decide(case := site.post(THANKS, ref="c1"), "publish", moderator="ania")
    site.api.report(old, "r1", illegal=True)
    assert site.waiting() == [case]

    assert site.api.decide(case, "publish", moderator="ania").needs_review
    assert not site.person("ania").vote(case, "non-toxic").needs_review
    assert "illegal" in codes(site.api.undo(case))
    site.api.vote(case, "toxic")
    assert "illegal" not in codes(site.api.dispute(case).after)


def test_a_removal_outlasts_an_edit_and_an_appeal_counts_once_it_is_heard(small_site):
    api, period = small_site.api, (today() - timedelta(1), today())
    api.decide(small_site.post(INSULT, ref="c1"), "reject")
    small_site.post(THANKS, ref="c1")
    api.decide(case := small_site.post(OBELGA), "reject", moderator="ania")
    api.dispute(case, "Unfair")
    api.decide(case, "reject", rule="spam", moderator="ania")
    assert api.transparency(*period).appeals.undecided == 1

    api.decide(case, "reject", moderator="bartek")
    api.dispute(case, "Still unfair")

    figures = api.transparency(*period)
    assert (figures.removals.total, figures.appeals.received, figures.appeals.upheld) == (2, 1, 1)


def test_the_outcome_is_announced_with_the_number_of_readers_to_answer(site):
    case = site.post(THANKS, ref="c1")
    for reader in ("r1", "r2"):
        site.api.report(case, reader, illegal=True)

    site.api.vote(case, "toxic", rule="spam")

    (event,) = site.api.events().items
    assert (event.action, event.details["reports"], event.details["rule"]) == ("reject", 2, "spam")


def test_a_periods_figures_follow_a_day_through_edits_undos_and_erasure(site):
    ann, bob = site.person("ann"), site.person("bob")
    site.post(THANKS)
    reported, kept = site.post("Good morning"), site.post("Good evening")
    appealed, undone, unread = site.post(INSULT), site.post(f"{INSULT}!"), site.post(OBELGA)
    edited = site.post("Nice weather", ref="c1")
    site.api.report(reported, "r1", rule="spam", illegal=True)
    site.api.report(kept, "r1", illegal=True)
    site.api.report(edited, "r1")
    site.post("Very nice weather", ref="c1")
    move_history_back(site, hours=2)
    ann.vote(reported, "toxic", rule="spam")
    ann.vote(kept, "non-toxic")
    ann.vote(appealed, "toxic")
    ann.vote(undone, "toxic")
    ann.undo(undone)
    ann.vote(undone, "non-toxic")
    for reason in ("Unfair", "Really unfair"):
        site.api.dispute(appealed, reason)
    move_history_back(site, hours=1)
    bob.vote(appealed, "non-toxic")
    site.let_time_pass(hours=73)
    expire_overdue(site.backend)
    site.api.erase(unread)

    figures = ann.transparency(today() - timedelta(1), today())

    assert (figures.comments, figures.held, figures.decided_by_machine) == (7, 4, 0.4286)
    assert dict(figures.notices) == {
        "received": 3, "illegal": 2, "by_rule": {"spam": 1, "none": 2},
        "removed": 2, "kept": 1, "undecided": 0,
    }  # fmt: skip
    assert dict(figures.removals) == {
        "total": 3, "by_machine": 2, "by_rule": {"spam": 1, "toxicity": 2},
    }  # fmt: skip
    assert dict(figures.appeals) == {"received": 1, "reversed": 1, "upheld": 0, "undecided": 0}
    assert [round(hours) for _, hours in figures.median_hours] == [2, 1, 2]


def test_a_period_counts_nothing_of_another_period_another_site_or_an_import(site):
    news = site.person("news", "service", "news")
    site.api.vote(old := site.post(INSULT), "toxic")
    move_history_back(site, days=10)
    site.api.dispute(old)
    news.analyze([Comment(text=OBELGA)])
    job = site.api.start_import(io.BytesIO(b"text,status\nGo away you fool,trash\n"), "past.csv")
    eventually(lambda: site.api.job(job.id).state == "done")
    site.api.report(site.api.search(q="fool").items[0].verdict_id, "r1")

    then = site.api.transparency(today() - timedelta(11), today() - timedelta(9))
    now = site.api.transparency(today() - timedelta(1), today(), site="default")

    assert (then.comments, then.removals.total, then.appeals.received) == (1, 1, 0)
    assert (now.comments, now.removals.total, now.appeals.undecided) == (0, 0, 1)
    assert b"appeals.undecided;1" in site.api.transparency_csv(today() - timedelta(1), today())
    with refused(422, "bad_period"):
        site.api.transparency(today(), today() - timedelta(1))
