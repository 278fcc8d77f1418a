import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from tests.server.site import INSULT, THANKS, codes, refused
from werdykt.pipelines.judges import Judgement
from werdykt.pipelines.judges.answers import Answer
from werdykt.verdict import Usage


class Persuadable:
    """A judge that believes every objection, and counts what it is asked."""

    deep_calls = 0

    def consider(self, referrals, deadline):
        self.deep_calls += sum(referral.deep for referral in referrals)
        labels = ("non-toxic" if referral.objection else "toxic" for referral in referrals)
        answers = (
            Answer(quotes=[], ironic=False, rationale="So.", label=label, confidence=70)
            for label in labels
        )
        return [Judgement(answer, "judge", "prompt", Usage()) for answer in answers]


def test_a_dispute_looks_deeper_and_waits_for_a_person(site):
    case = site.post(f"{THANKS}. {INSULT}.")

    outcome = site.api.dispute(case, "It was a joke", "non-toxic")
    before, after = outcome.before, outcome.after

    assert before.sentences is None
    assert [sentence.score > 0.5 for sentence in after.sentences] == [False, True]
    assert "disputed" in [reason.code for reason in after.review_reasons]
    assert "It was a joke" in [entry.reason for entry in site.api.verdict(case).history]
    site.api.vote(case, "toxic")
    assert json.loads(site.api.hard_cases())["toxic"] == 1


def test_disputing_again_neither_frees_a_comment_nor_runs_up_a_bill(open_site, pipeline):
    site = open_site(replace(pipeline, judge=(judge := Persuadable())))
    site.set_policy(hold_from=0.6)
    case = site.post(INSULT)

    outcomes = [site.api.dispute(case, f"Reason {number}").after for number in range(15)]

    assert judge.deep_calls == 1
    assert {(verdict.score, verdict.action) for verdict in outcomes} == {(0.3, "hold")}
    assert sum(entry.kind == "disputed" for entry in site.api.verdict(case).history) == 10


def test_an_appeal_goes_to_another_moderator_and_only_once(site):
    ann, bob = site.person("ann"), site.person("bob")
    case = site.post(THANKS)
    ann.vote(case, "toxic")

    after = site.api.dispute(case, "Unfair").after

    assert (after.label, after.action, after.decided_by) == ("toxic", "reject", "moderator")
    assert ann.claim() is None
    with refused(403, "own_decision"):
        ann.vote(case, "toxic")
    assert bob.vote(bob.claim().verdict_id, "non-toxic").action == "publish"
    assert not site.api.dispute(case, "Again").after.needs_review
    assert bob.undo(case).action == "reject"


def test_a_moderator_cannot_close_an_appeal_by_undoing_their_decision(site):
    ann, bob = site.person("ann"), site.person("bob")
    case = site.post(INSULT)
    ann.vote(case, "toxic")
    site.api.dispute(case)

    with refused(403, "own_decision"):
        ann.undo(case)
    assert "appeal" in codes(bob.undo(case))
    with refused(403, "own_decision"):
        ann.vote(case, "toxic")


def test_an_admin_alone_settles_an_appeal_that_bars_every_moderator(small_site):
    moderators = [small_site.person(name) for name in ("ann", "bob")]
    small_site.set_policy(votes_needed=2)
    case = small_site.post(INSULT)
    for moderator in moderators:
        moderator.vote(case, "toxic")
    small_site.api.dispute(case)
    assert "waits for another" in small_site.api.statement(case).appeal

    assert not small_site.api.vote(case, "toxic").needs_review
    assert "already been heard" in small_site.api.statement(case).appeal


def test_disputes_at_the_same_moment_share_one_deep_analysis(open_site, pipeline):
    site = open_site(replace(pipeline, judge=(judge := Persuadable())))
    with ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(site.api.dispute, [site.post(INSULT)] * 4))
    assert (judge.deep_calls, all(outcome.after.sentences for outcome in outcomes)) == (1, True)


def test_without_accounts_the_owner_hears_appeals(small_site):
    case = small_site.post(INSULT)
    small_site.api.vote(case, "toxic")
    small_site.api.dispute(case)
    assert small_site.api.vote(small_site.api.claim().verdict_id, "non-toxic").action == "publish"


def test_one_reporter_counts_once_and_enough_of_them_reach_a_person(site):
    case = site.post(THANKS)

    receipts = [site.api.report(case, reporter) for reporter in ("a", "a", "a", "b", "c")]

    assert [(r.reports, r.needs_review) for r in receipts] == [(1, False)] * 3 + [
        (2, False),
        (3, True),
    ]
    assert site.api.verdict(case).action == "publish"


def test_reports_are_ranked_by_how_normal_the_comment_looks(site):
    harmless, nasty = site.post(THANKS), site.post(INSULT)
    for case in (harmless, nasty):
        site.api.report(case, "a")
    assert [(r.verdict.verdict_id, r.candidate) for r in site.api.reports().items] == [
        (nasty, True),
        (harmless, False),
    ]
