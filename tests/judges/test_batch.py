"""The real SDK's Batch API against the stand-in."""

import io
import json
import os
import subprocess
from dataclasses import replace
from datetime import date

import pytest

from tests.judges.google import (
    CREATED_UNHEARD,
    MISSING,
    blocked,
    candidate,
    failure,
    generated,
    sensibly,
)
from tests.judges.loopback import HANG_UP
from tests.judges.parts import INSULT, POLISH_INSULT, THANKS, stands_on_the_screen
from tests.needs import WERDYKT, eventually, run
from tests.server.site import Site
from werdykt import WerdyktError, turns
from werdykt.pipelines.judges import gemini_batch, spending
from werdykt.pipelines.judges.spending import MemoryLedger, today
from werdykt.pipelines.presets import batch_judge
from werdykt.settings import Settings

COMMENTS = [INSULT, POLISH_INSULT, THANKS]
SCORES = [0.95, 0.95, 0.05]
ITEM_ERROR = {"error": {"code": 4, "message": "Deadline expired."}}
MANY = [f"{THANKS} {number}" for number in range(10)]
HALF_A_DOLLAR_EACH = (0, 5000)  # the stand-in writes 200 tokens; 800 are set aside


@pytest.fixture
def ledger():
    return MemoryLedger()


@pytest.fixture
def analyze(pipeline, google, ledger):
    """Each call is a new run, which remembers nothing of the last."""

    def analyze(comments, on_poll=lambda *_: None, all_or_nothing=True, **settings):
        usual = {"pipeline": "gemini", "batch_poll_seconds": 0.001, "gemini_price": (1, 10)}
        chosen = Settings.read(**usual | google.settings | settings)
        judge = batch_judge(chosen, ledger, on_poll, all_or_nothing=all_or_nothing)
        return replace(pipeline, judge=judge).analyze(comments)

    return analyze


def scores(verdicts):
    return [verdict.opinion and verdict.opinion.score for verdict in verdicts]


def interrupt(*_):
    raise KeyboardInterrupt


def test_answers_are_matched_by_key_and_cost_half(analyze, google, ledger):
    verdicts = analyze(COMMENTS)
    assert scores(verdicts) == SCORES
    assert (google.batched, google.calls) == ([COMMENTS], [])
    assert {verdict.opinion.usage.cost_usd for verdict in verdicts} == {0.0012}
    assert ledger.add(today(), 0) == pytest.approx(3 * 0.0012)


def test_a_batch_asks_what_a_live_call_asks(analyze, gemini, google):
    analyze([INSULT])
    gemini().analyze([INSULT])
    assert google.jobs[0].requests[0]["request"] == google.calls[0]


def test_progress_is_reported_until_the_job_ends(analyze, google):
    google.busy, progress = True, []

    def on_poll(*counts):
        progress.append(counts)
        google.busy = len(progress) < 2

    analyze(COMMENTS, on_poll)
    assert progress == [(0, 1), (0, 1), (1, 1)]


def test_identical_comments_are_sent_and_billed_once(analyze, google):
    verdicts = analyze([INSULT, "", INSULT])
    assert google.batched == [[INSULT]]
    assert [verdicts[at].opinion.usage.cost_usd for at in (0, 2)] == [0.0012, None]


def test_with_nothing_to_judge_google_is_not_called(analyze, google):
    assert analyze([""])[0].label == "non-toxic"
    assert not google.requests


def test_a_large_file_goes_in_several_jobs(analyze, google, monkeypatch):
    monkeypatch.setattr(gemini_batch, "_JOB_BYTES", 5000)
    assert scores(analyze(COMMENTS)) == SCORES
    assert google.batched == [COMMENTS[:2], COMMENTS[2:]]


def test_an_interrupted_run_is_resumed_without_paying_twice(analyze, google, ledger):
    google.busy = True
    for comments in (["Another file, whose job comes first in the list"], COMMENTS):
        with pytest.raises(KeyboardInterrupt):
            analyze(comments, interrupt)
    google.busy, spent = False, ledger.add(today(), 0)
    assert scores(analyze(COMMENTS, daily_cap_usd=0)) == SCORES
    assert (len(google.jobs), ledger.add(today(), 0)) == (2, spent)
    assert google.kept == google.jobs[:1]


def test_a_run_interrupted_during_its_retries_is_resumed_too(analyze, google):
    google.will(ITEM_ERROR)
    with pytest.raises(KeyboardInterrupt):
        analyze(COMMENTS, lambda *_: len(google.jobs) == 2 and interrupt())
    assert scores(analyze(COMMENTS)) == SCORES
    assert google.batched == [COMMENTS, [INSULT]]


def test_other_rules_are_another_job(analyze, google):
    with pytest.raises(KeyboardInterrupt):
        analyze(COMMENTS, interrupt)
    analyze(COMMENTS, site_rules="No spoilers.")
    assert len(google.jobs) == 2


@pytest.mark.parametrize(
    "reply",
    [
        ITEM_ERROR,
        MISSING,
        generated("{"),
        generated("{", "MAX_TOKENS"),
        candidate(finishReason="MALFORMED_RESPONSE"),
    ],
    ids=["error", "missing", "broken", "cut off", "malformed"],
)
def test_only_failed_items_are_sent_again(analyze, google, reply):
    google.will(sensibly, reply)
    assert scores(analyze(COMMENTS)) == SCORES
    assert google.batched == [COMMENTS, [POLISH_INSULT]]


@pytest.mark.parametrize(
    ("reply", "code"),
    [
        (blocked(), "judge_blocked"),
        (candidate(finishReason="PUP_LIMITED_DISABLED"), "judge_unavailable"),
    ],
)
def test_a_refused_item_is_not_sent_again(analyze, google, reply, code):
    google.will(reply)
    assert stands_on_the_screen(analyze(COMMENTS)[0], code)
    assert len(google.jobs) == 1


def test_an_item_is_given_up_after_three_rounds(analyze, google):
    google.usual = ITEM_ERROR
    assert stands_on_the_screen(analyze([THANKS])[0], "judge_unavailable")
    assert len(google.jobs) == 3


def test_an_answer_without_a_key_is_not_matched_by_its_place(analyze, google):
    def lose_keys(*_):
        google.busy = False
        for item in google.jobs[0].items:
            item.pop("metadata", None)

    google.busy = True
    assert scores(analyze(COMMENTS, lose_keys)) == SCORES
    assert google.batched == [COMMENTS, COMMENTS]


@pytest.mark.parametrize("ending", ["FAILED", "EXPIRED", "CANCELLED"])
def test_a_job_that_ends_without_answers_is_sent_again(analyze, google, ledger, ending):
    google.endings.append(ending)
    assert scores(analyze(COMMENTS)) == SCORES
    assert ledger.add(today(), 0) == pytest.approx(3 * 0.0012)


def test_after_an_unclear_create_the_job_is_looked_for_not_sent_again(analyze, google):
    google.create_mishaps.append(CREATED_UNHEARD)
    assert scores(analyze(COMMENTS)) == SCORES
    assert len(google.jobs) == 1


@pytest.mark.parametrize("mishap", [HANG_UP, failure(503), failure(400)])
def test_a_failed_create_costs_nothing_and_says_what_to_do(analyze, google, ledger, mishap):
    google.create_mishaps.append(mishap)
    with pytest.raises(WerdyktError, match="run it again"):
        analyze(COMMENTS)
    assert (google.jobs, ledger.add(today(), 0)) == ([], 0)


def test_answers_are_kept_when_the_retry_cannot_be_sent(analyze, google):
    google.will(ITEM_ERROR)
    failed, *others = analyze(COMMENTS, lambda *_: google.create_mishaps.append(failure(429)))
    assert stands_on_the_screen(failed, "judge_unavailable")
    assert scores(others) == SCORES[1:]


def test_a_few_failed_polls_are_outlasted(analyze, google):
    google.poll_mishaps.extend([failure(503), HANG_UP, b"<html>"])
    assert scores(analyze(COMMENTS)) == SCORES


def test_a_long_outage_ends_the_run_but_not_the_job(analyze, google):
    google.poll_mishaps.extend([failure(503)] * 10)
    with pytest.raises(WerdyktError, match="not paid for twice"):
        analyze(COMMENTS)
    assert scores(analyze(COMMENTS)) == SCORES
    assert len(google.jobs) == 1


def test_a_cap_too_small_for_one_comment_sends_nothing(analyze, google):
    with pytest.raises(WerdyktError, match="Raise WERDYKT_DAILY_CAP_USD"):
        analyze(COMMENTS, daily_cap_usd=0.001)
    assert not google.jobs


def test_jobs_are_cut_to_what_is_left_of_the_cap(analyze, google, ledger):
    ledger.add(today(), 2)
    totals = []
    verdicts = analyze(
        MANY,
        lambda *_: totals.append(ledger.add(today(), 0)),
        gemini_price=HALF_A_DOLLAR_EACH,
        daily_cap_usd=10.5,
    )
    assert all(scores(verdicts))
    assert [len(job) for job in google.batched] == [4, 3, 2, 1]
    assert (max(totals), totals[-1]) == (10, 8.5)


def test_a_file_dearer_than_the_cap_is_finished_on_a_later_day(analyze, google, monkeypatch):
    with pytest.raises(WerdyktError, match=r"answered 7 of 10 comments.*midnight"):
        analyze(MANY, gemini_price=HALF_A_DOLLAR_EACH, daily_cap_usd=5.1)
    monkeypatch.setattr(spending, "today", lambda: date(2100, 1, 1))
    assert all(scores(analyze(MANY, gemini_price=HALF_A_DOLLAR_EACH, daily_cap_usd=100)))
    assert [comment for job in google.batched for comment in job] == MANY
    assert not google.kept


def test_a_servers_job_keeps_the_answers_that_the_cap_allowed(analyze, google):
    settings = {"gemini_price": HALF_A_DOLLAR_EACH, "daily_cap_usd": 5.1}
    verdicts = analyze(MANY, all_or_nothing=False, **settings)
    assert all(scores(verdicts[:7]))
    assert all(stands_on_the_screen(verdict, "judge_over_budget") for verdict in verdicts[7:])
    assert not google.kept


def test_every_job_and_file_is_deleted_once_read(analyze, google):
    def answer_in_a_file(*_):
        google.busy, google.jobs[0].file = False, "files/out"

    google.busy = True
    google.delete_mishaps.append(failure(503))
    assert scores(analyze(COMMENTS, answer_in_a_file)) == SCORES
    assert (len(google.jobs), google.kept) == (2, [])
    assert ("DELETE", "/v1beta/files/out") in [(r.method, r.path) for r in google.requests]


def test_a_job_that_cannot_be_deleted_is_named_and_costs_no_answer(analyze, google, caplog):
    google.delete_mishaps.extend([failure(503)] * 3)
    assert scores(analyze(COMMENTS)) == SCORES
    assert "batches/0 could not be deleted" in caplog.text


def test_a_worker_that_loses_its_lease_leaves_the_job_to_the_next(analyze, google):
    google.busy = True
    with turns.working() as work, pytest.raises(turns.AbandonedError):
        analyze(COMMENTS, lambda *_: work.leave())
    google.busy = False
    assert scores(analyze(COMMENTS)) == SCORES
    assert len(google.jobs) == 1


def test_a_job_cancelled_on_the_server_is_cancelled_and_deleted_at_google(gemini, google, tmp_path):
    google.busy = True
    settings = {"judge": "gemini", "batch_poll_seconds": 0.05, "job_lease_seconds": 1}
    with Site.running(gemini(), home=tmp_path, **settings, **google.settings) as site:
        job = site.api.start_job(io.BytesIO(INSULT.encode()), "comments.txt", batch=True)
        eventually(lambda: google.jobs)
        site.api.cancel_job(job.id)
        eventually(lambda: not google.kept)
    assert [job.ending for job in google.jobs] == ["CANCELLED"]


def test_the_command_survives_being_killed(google, tmp_path):
    (file := tmp_path / "comments.csv").write_text("\n".join(["text", *COMMENTS]))
    command = ["analyze", "--file", file, "--batch", "--pipeline", "gemini", "--format", "jsonl"]
    settings = {"WERDYKT_BATCH_POLL_SECONDS": "0.1", "WERDYKT_HOME": str(tmp_path / "home")}
    settings |= google.environment

    google.busy = True
    with subprocess.Popen([*WERDYKT, *command], env=os.environ | settings) as first:
        try:
            eventually(lambda: google.jobs or first.poll() is not None)
        finally:
            first.kill()
    google.busy = False
    second = run(*command, **settings)

    assert [json.loads(line)["score"] for line in second.stdout.splitlines()] == SCORES
    assert "1200 tokens in, 600 out" in second.stderr
    assert [request.method for request in google.requests].count("POST") == 1
