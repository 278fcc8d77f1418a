"""A site's moderators decide in the site's own software."""

import pytest

from tests.needs import run
from tests.server.site import INSULT, THANKS, THREAT, codes, refused
from werdykt import Comment
from werdykt.client import Client
from werdykt.store import search


@pytest.fixture
def forum(site):
    return site.person("forum", "service", may_decide=True)


def taught(site):
    with site.backend.database.reading() as db:
        return {row.comment.text: row.decision for row in search.decided(db, 99)}


def test_approving_and_then_binning_both_stand_and_a_repeat_is_no_news(site, forum):
    case = site.post(INSULT, ref="c1")

    for action in ("publish", "reject", "reject"):
        verdict = forum.decide(case, action, moderator="ania", reason="On second thoughts")

    assert (verdict.action, verdict.rule, site.waiting()) == ("reject", "toxicity", [])
    assert [(e.action, e.details["by_site"]) for e in forum.events().items] == [
        ("publish", True),
        ("reject", True),
    ]
    assert (verdict.history[-1].by, verdict.history[-1].via) == ("ania", "forum")
    assert taught(site) == {INSULT: "toxic"}
    assert sum(t.count for t in site.api.trends().tallies if t.measure == "decided") == 1


def test_it_overrides_a_vote_and_a_claim_and_only_its_own_event_is_marked(site, forum):
    voted, claimed = site.post(THANKS), site.post(INSULT)
    site.api.vote(voted, "toxic")
    assert site.api.claim().verdict_id == claimed

    assert [forum.decide(case, "publish").action for case in (voted, claimed)] == ["publish"] * 2
    assert ["by_site" in event.details for event in forum.events().items] == [False, True, True]


def test_spam_is_not_learned_as_toxicity(site, forum):
    assert forum.decide(site.post(THANKS), "reject", rule="spam").rule == "spam"
    assert taught(site) == {}


def test_danger_stays_in_the_queue_until_a_moderator_is_named(site, forum):
    case = site.post(THREAT)

    assert "threat" in codes(forum.decide(case, "reject"))
    assert not forum.decide(case, "reject", moderator="ania").needs_review


def test_an_appeal_is_closed_only_by_another_moderator(site, forum):
    forum.decide(case := site.post(INSULT), "reject", moderator="ania")
    forum.dispute(case, "It was a joke")

    for moderator in (None, "ania"):
        assert "appeal" in codes(forum.decide(case, "reject", moderator=moderator))
    assert not forum.decide(case, "reject", moderator="bartek").needs_review


def test_only_a_key_that_may_decide_does_and_only_on_its_own_site(site, forum):
    plain = site.person("plain", "service")
    news = site.person("news", "service", "news", may_decide=True)
    case = site.post(INSULT, author="u")
    news.analyze([Comment(text=THANKS, author="u")])

    with refused(403):
        plain.decide(case, "publish")
    with refused(403):
        plain.erase_author("u")
    with refused(404):
        news.decide(case, "publish")
    with refused(403):
        news.erase_author("u", site="default")
    with refused(403):
        forum.export_author("u")
    with refused(422, "unknown_rule"):
        forum.decide(case, "reject", rule="nonsense")

    assert news.erase_author("u") == 1
    assert forum.verdict(case).action == "hold"


def test_such_a_key_comes_from_the_command_line(small_site, tmp_path):
    made = run("keys", "create", "forum", "--may-decide", WERDYKT_HOME=tmp_path)
    wrong = run("keys", "create", "ann", "--role", "admin", "--may-decide", WERDYKT_HOME=tmp_path)

    with Client(small_site.url, made.stdout.strip()) as forum:
        assert forum.caller().may_decide
    assert (wrong.returncode, wrong.stdout) == (2, "")
