import io
import json

import pytest

from tests.needs import eventually, run
from tests.server.site import INSULT, THANKS, THREAT, refused
from tests.server.test_webhooks import receiver
from werdykt import Comment


@pytest.fixture
def keys(site):
    return [site.person(name, "service", site=name) for name in ("forum", "news")]


def post(key, text, **details):
    return key.analyze([Comment(text=text, ref="102", **details)]).results[0].verdict_id


def test_one_ref_on_two_sites_is_two_comments(site, keys):
    forum, news = keys
    threat, thanks = post(forum, THREAT), post(news, THANKS)

    assert site.waiting() == [threat]
    assert [v.verdict_id for v in news.search(ref="102").items] == [thanks]
    assert [entry.verdict_id for entry in news.verdict(thanks).history] == [thanks]
    news.erase(thanks)
    site.api.vote(threat, "toxic")
    assert [(e.site, e.action) for e in forum.events().items] == [("forum", "reject")]
    assert [e.type for e in news.events().items] == ["verdict.erased"]


def test_a_service_cannot_reach_another_sites_verdicts(keys):
    forum, news = keys
    theirs = post(forum, INSULT)

    for request in (news.verdict, news.dispute, news.statement, news.erase):
        with refused(404):
            request(theirs)
    with refused(404):
        news.report(theirs, "reader")
    with refused(403):
        news.search(ref="102", site="forum")
    with refused(403):
        news.events(site="forum")


def test_moderators_see_every_site_and_can_choose_one(site, keys):
    ann = site.person("ann")
    first, second = (post(key, INSULT) for key in keys)

    assert ann.sites() == ["default", "forum", "news"]
    assert {case.site for case in ann.queue().items} == {"forum", "news"}
    assert [v.verdict_id for v in ann.search(site="news").items] == [second]
    assert ann.queue(site="forum").state.waiting == 1
    assert (ann.claim(site="forum").verdict_id, ann.claim(site="forum")) == (first, None)
    with refused(422, "unknown_site"):
        ann.queue(site="froum")


def test_an_author_and_a_thread_belong_to_a_site(site, keys):
    first, second = (post(key, INSULT, author="u7", thread="t") for key in keys)
    file = json.dumps([{"author": "u7", "text": THANKS}]).encode()
    jobs = [(key, key.start_job(io.BytesIO(file), "a.json").id) for key in keys]
    eventually(lambda: all(key.job(job).state == "done" for key, job in jobs))

    assert site.api.background(first).author.comments == 1
    assert [v.verdict_id for v in site.api.vote_in_bulk(first, "thread", "toxic")] == [first]
    assert site.api.erase_author("u7", site="forum") == 1
    assert [v.verdict_id for v in site.api.export_author("u7", site="news")] == [second]
    assert [THANKS.encode() in key.job_results(job) for key, job in jobs] == [False, True]


def test_a_webhook_hears_only_of_its_own_site(site, keys):
    with receiver(site, of="news") as (_, received):
        for key in keys:
            site.api.vote(post(key, THREAT), "toxic")
        eventually(lambda: received and received[-1]["type"] == "verdict.decided")

    assert [event["site"] for event in received] == ["news", "news"]


def test_a_name_that_moves_to_another_site_takes_nothing_with_it(small_site):
    old = small_site.person("key", "service", site="forum")
    (verdict,) = old.analyze([INSULT], idempotency_key="k").results
    old.start_job(io.BytesIO(b"Hello"), "a.txt")
    small_site.http.delete("/keys/key")

    new = small_site.person("key", "service", site="news")

    assert new.analyze([INSULT], idempotency_key="k").results[0].verdict_id != verdict.verdict_id
    assert new.jobs() == []


def test_a_second_service_key_on_one_site_comes_with_a_warning(tmp_path):
    first, apart, second, bad = (
        run("keys", "create", *arguments, WERDYKT_HOME=tmp_path)
        for arguments in (["a"], ["b", "--site", "news"], ["c"], ["d", "--site", "my forum"])
    )

    assert first.stderr == apart.stderr == ""
    assert 'c shares the site "default" with a.' in second.stderr
    assert second.stdout.split() == [second.stdout.strip()]
    assert (bad.returncode, "site's name" in bad.stderr) == (2, True)
