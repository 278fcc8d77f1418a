"""Calls every method of the released client, on a server that has the used database.

`python old_program.py URL ADMIN_KEY PASSWORD`, with `fixtures/client.zip` on PYTHONPATH.
"""

import io
import json
import sys
import time

import werdykt
from werdykt import Comment
from werdykt.client import Client, RefusedError

called = set()


class Watched(Client):
    def __getattribute__(self, name):
        called.add(name)
        return super().__getattribute__(name)


def change_the_policy(api):
    old = api.policy()
    wanted = old.but(votes_needed=1, block=(*old.block, "lottery"))
    assert api.preview_policy(wanted).comments
    assert api.change_policy(wanted) == wanted.but(version=old.version + 1) == api.policy()
    assert api.policy(old.version) == old
    assert old.version + 1 in [each.version for each in api.policy_versions()]
    assert "spam" in [rule.id for rule in api.rules()]


def run_a_site(api):
    assert api.health().status == "ok"
    comment = Comment(text="Ty skończony idioto", ref="100", author="new/author")
    (held,) = api.analyze([comment], explain_in="en", idempotency_key="100-1").results
    assert api.verdict(held.verdict_id).action == api.statement(held.verdict_id).action == "hold"
    assert [found.text for found in api.search(ref="100").items] == [comment.text]
    assert api.dispute(held.verdict_id, "A joke", "non-toxic").after.needs_review
    assert len(api.export_author("new/author")) == api.erase_author("new/author") == 1

    texts = ["I will kill you", "Win the lottery", "", "Thanks a lot"]
    *_, fine = api.analyze(texts, deep=True).results
    assert api.report(fine.verdict_id, "reader").reports == 1
    assert fine.verdict_id in [each.verdict.verdict_id for each in api.reports().items]
    api.erase(fine.verdict_id)
    try:
        api.verdict("missing")
    except RefusedError as error:
        refusal = error.status, error.code
    assert refusal == (404, "not_found")
    assert api.events().items


def upload(api):
    job = api.start_job(io.BytesIO(b"body\nYou idiot\n"), "comments.csv", "body")
    deadline = time.monotonic() + 90
    while api.job(job.id).state != "done":
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert json.loads(api.job_results(job.id))["label"] == "toxic"
    assert api.cancel_job(job.id).id == job.id
    api.delete_job(job.id)
    assert len(api.jobs()) == 1


def moderate(api):
    assert api.caller().name == "bartek"
    assert api.queue(overflow=True).items
    case = api.claim().verdict_id
    assert "text" in api.background(case).waiting_alike
    api.release(case)
    (raid, _) = api.analyze(["What a pack of morons"] * 2).results
    assert api.vote(raid.verdict_id, "toxic", "An insult", "toxicity").action == "reject"
    assert api.undo(raid.verdict_id, "Too quick").action == "hold"
    assert len(api.vote_in_bulk(raid.verdict_id, "text", "toxic")) == 2
    assert api.trends(7).tallies
    assert api.hard_cases()
    api.log_out()


def administer(api, url):
    assert api.deliveries(1)
    assert api.learn().version == max(model.version for model in api.models())
    assert api.recalibrate() == api.calibration()
    assert api.roll_back()
    assert json.loads(api.evaluate("smoke"))["pl"]["auc"] > 0.5
    assert api.add_webhook(f"{url}/health").secret


def main(url, key, password):
    assert "client.zip" in werdykt.__file__, werdykt.__file__
    with Watched(url, key) as api:
        change_the_policy(api)
        run_a_site(api)
        upload(api)
        with Watched(url, api.log_in("bartek", password).token) as moderator:
            moderate(moderator)
        administer(api, url)
    untried = {name for name in vars(Client) if not name.startswith("_")} - called
    assert not untried, untried


if __name__ == "__main__":
    main(*sys.argv[1:])
