import gzip
import json
from dataclasses import replace
from random import Random

import pytest

from tests.server.site import INSULT, THANKS, THREAT, codes
from werdykt import Comment
from werdykt.moderation.privacy import expire_text
from werdykt.moderation.queue import expire_overdue
from werdykt.pipelines.screens import Reading


class Dictated:
    """The real screen, except that a comment may begin with the score that it wants."""

    def __init__(self, screen):
        self.screen = screen

    def read(self, passages):
        return [
            Reading("dictated", float(passage.text.split()[0]))
            if passage.text.startswith("0.")
            else self.screen.read([passage])[0]
            for passage in passages
        ]


def scoring(score):
    return Comment(text=f"{score:.4f} is the score", language="en")


@pytest.fixture
def site(open_site, pipeline, database_url):
    site = open_site(replace(pipeline, screen=Dictated(pipeline.screen)), database_url=database_url)
    site.set_policy(audit_share=0)
    return site


def post(site, *scores):
    return [v.verdict_id for v in site.api.analyze(list(map(scoring, scores))).results]


@pytest.mark.parametrize(("rank_by", "order"), [("uncertainty", 1), ("toxicity", -1)])
def test_the_order_of_the_queue(site, rank_by, order):
    site.set_policy(rank_by=rank_by, review_share=1)
    threat, disputed, reported = site.post(THREAT), site.post(THANKS), site.post(THANKS)
    site.api.dispute(disputed)
    for reader in "abc":
        site.api.report(reported, reader)
    failed, held = site.post("a " * 25_001), post(site, 0.85, 0.99)
    site.set_policy(audit_share=1)
    audited = site.post(THANKS)
    site.set_policy(audit_share=0)
    doubts = post(site, 0.5, 0.7)

    expected = [threat, disputed, *held[::order], reported, failed, audited, *doubts[::order]]
    assert site.waiting() == expected
    assert [case.verdict_id for case in iter(site.api.claim, None)] == expected


def test_capacity_cuts_doubts_but_never_a_held_comment(site):
    site.set_policy(capacity=6, reserved_share=0.5, review_share=1)
    doubts, held = post(site, 0.5, 0.55, 0.6), post(site, 0.9)
    assert site.waiting() == [*held, *doubts[:2]]

    held += post(site, *[0.95] * 9)
    claimed = [site.api.vote(c.verdict_id, "toxic").verdict_id for c in iter(site.api.claim, None)]

    state = site.api.queue().state
    assert (set(claimed), state.decided_today, state.overflow) == (set(held), 10, 3)
    assert site.api.claim(overflow=True).verdict_id == doubts[0]


def test_the_audit_may_use_the_reserved_share(site):
    site.set_policy(capacity=2, reserved_share=1, review_share=1)
    post(site, 0.5)
    site.set_policy(audit_share=1)
    audited = post(site, 0.01, 0.02, 0.03)
    assert site.waiting() == audited[:0:-1]


@pytest.mark.parametrize("at_a_time", [600, 7])
def test_doubt_alone_queues_its_share_the_most_doubtful_first(site, at_a_time):
    random = Random(0)
    comments = [scoring(random.uniform(0, 0.79)) for _ in range(600)]

    verdicts = [
        verdict
        for first in range(0, 600, at_a_time)
        for verdict in site.api.analyze(comments[first : first + at_a_time]).results
    ]

    queued = [verdict for verdict in verdicts if verdict.needs_review]
    assert 12 <= len(queued) <= 18
    assert set(site.waiting()) == {verdict.verdict_id for verdict in queued}
    assert all(abs(verdict.score - 0.5) < 0.05 for verdict in queued[1:])
    assert all(v.label_set and bool(v.review_reasons) == v.needs_review for v in verdicts)


def test_a_flood_of_one_doubtful_text_stays_within_the_share(site):
    for _ in range(10):
        post(site, *[0.5] * 10)
    assert len(site.waiting()) == 3


def test_a_third_language_is_not_left_to_the_share(site):
    site.set_policy(review_share=0)
    assert site.api.analyze([scoring(0.1).but(language="de")]).results[0].needs_review


def test_a_comment_that_expires_twice_is_counted_once(site):
    held = site.post(INSULT)
    for reader in "ab":
        site.api.report(held, reader)
        site.let_time_pass(hours=73)
        assert expire_overdue(site.backend) == 1
    assert site.api.queue().state.expired_unread == 1


def test_each_site_has_its_own_share(site):
    other = site.person("other", "service", site="other")
    post(site, *[0.5] * 10)
    assert other.analyze([scoring(0.7)]).results[0].needs_review


def test_an_unread_doubt_is_kept_for_the_shorter_term(site):
    site.set_policy(review_share=1)
    _unread, decided, reported = post(site, 0.5, 0.5, 0.5)
    site.api.vote(decided, "non-toxic")
    site.api.report(reported, "a")

    site.let_time_pass(days=31)
    expire_overdue(site.backend)
    expire_text(site.backend)

    assert [verdict.verdict_id for verdict in site.api.search().items] == [reported, decided]


@pytest.mark.parametrize(
    ("fallback", "outcome"), [("hold", "It stays hidden"), ("reject", "it has been rejected")]
)
def test_a_held_comment_that_expires_unread_is_counted_and_explained(site, fallback, outcome):
    site.set_policy(fallback=fallback)
    held, _doubt = site.post(INSULT), post(site, 0.5)
    assert "for now" in site.api.statement(held).text

    site.let_time_pass(hours=73)
    expire_overdue(site.backend)

    statement = site.api.statement(held).text
    assert ("did not review it in time" in statement, outcome in statement) == (True, True)
    assert site.api.queue().state.expired_unread == 1
    assert [v.verdict_id for v in site.api.search(expired_unread=True).items] == [held]
    site.api.vote(held, "non-toxic")
    assert site.api.search(expired_unread=True).items == []


def test_a_comment_that_was_never_held_is_not_said_to_have_waited(site):
    site.set_policy(reject_from=0.9)
    (rejected,) = site.api.analyze([scoring(0.95).but(language="de")]).results
    site.let_time_pass(hours=73)
    assert expire_overdue(site.backend) == 1
    assert "in time" not in site.api.statement(rejected.verdict_id).text


def test_an_undone_threat_is_first_again_and_outlasts_every_term(site):
    site.set_policy(fallback="publish")
    threat = site.post(THREAT)
    site.api.vote(threat, "non-toxic")
    site.api.dispute(site.post(THANKS))

    assert codes(site.api.undo(threat)) >= {"threat", "undone"}
    site.let_time_pass(days=400)
    expire_overdue(site.backend)
    expire_text(site.backend)

    assert (site.waiting(), site.api.verdict(threat).action) == ([threat], "hold")


def test_real_traffic_gives_a_queue_that_can_be_finished(small_site, data_dir):
    with gzip.open(data_dir / "validation/traffic_pl.jsonl.gz") as lines:
        texts = [json.loads(line)["text"] for line in lines]
    small_site.set_policy(capacity=50)

    verdicts = [
        verdict
        for first in range(0, len(texts), 100)
        for verdict in small_site.api.analyze(texts[first : first + 100]).results
    ]

    assert sum(verdict.needs_review for verdict in verdicts) <= 0.12 * len(texts)
    assert set(small_site.waiting()) >= {v.verdict_id for v in verdicts if v.action == "hold"}
