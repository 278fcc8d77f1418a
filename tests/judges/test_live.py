"""Deadlines, concurrency, the cache, the one repair and the circuit breaker."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from tests.judges.google import (
    blocked,
    comment_in,
    failure,
    generated,
    message_in,
    retry_info,
    says,
)
from tests.judges.loopback import HANG
from tests.judges.parts import INSULT, THANKS, answer, codes, stands_on_the_screen
from tests.needs import eventually
from werdykt import Comment, turns
from werdykt.pipelines.judges import JudgeError, Referral
from werdykt.pipelines.judges.breaker import Breaker

pytestmark = pytest.mark.usefixtures("pauses")


def many(count):
    return [f"{THANKS} {number}" for number in range(count)]


def fail(breaker, code="judge_timeout"):
    """Whether the breaker let the call through."""
    reached = False
    with suppress(JudgeError), breaker.guard():
        reached = True
        raise JudgeError(code, "Too slow.")
    return reached


def test_the_deadline_ends_the_wait_for_a_hanging_judge(gemini, google):
    google.usual = HANG  # until the test ends, so only the deadline can make this return
    verdicts = gemini(judge_timeout=86_400, judge_concurrency=2).analyze(many(20), deadline=0.3)
    assert all(stands_on_the_screen(verdict, "judge_late") for verdict in verdicts[4:])
    assert all(verdict.label and verdict.needs_review for verdict in verdicts)
    assert len(google.calls) <= 4


def test_answers_that_came_in_time_are_kept(gemini, google):
    pipeline = gemini()
    pipeline.analyze([THANKS])
    google.usual = HANG
    known, new = pipeline.analyze([THANKS, INSULT], deadline=1)
    assert (known.decided_by, new.decided_by) == ("judge", "screen")


def test_calls_run_side_by_side_up_to_the_limit(gemini, google):
    together, running, most = threading.Barrier(3, timeout=60), [], []

    def meet(_):
        running.append(1)
        most.append(len(running))
        together.wait()
        running.pop()
        return says("non-toxic")

    google.usual = meet
    verdicts = gemini(judge_concurrency=3).analyze(many(9))
    assert {verdict.decided_by for verdict in verdicts} == {"judge"}
    assert max(most) == 3


def test_a_live_comment_goes_ahead_of_a_job_and_of_a_long_request(gemini, google):
    judge, go = gemini(judge_concurrency=1).judge, threading.Event()
    google.will(lambda _: go.wait(60) and says("non-toxic"))
    with ThreadPoolExecutor() as callers:
        for texts, deadline, waiting in (("abc", None, 2), ("klm", 60, 5), ("x", 60, 6)):
            callers.submit(judge.consider, list(map(Referral, texts)), deadline)
            eventually(lambda n=waiting: google.calls and judge._pool._waiting.qsize() == n)
        go.set()
    assert "".join(map(comment_in, google.calls)) == "akxlmbc"


def test_nothing_more_is_asked_for_a_client_that_has_left(gemini, google):
    judge, go = gemini(judge_concurrency=1).judge, threading.Event()
    with turns.working() as work, pytest.raises(turns.AbandonedError):  # noqa: PT012
        google.will(lambda _: work.leave() or (go.wait(60) and says("non-toxic")))
        judge.consider(list(map(Referral, "abc")), 60)
    go.set()
    judge.consider([Referral("z")], None)
    assert "".join(map(comment_in, google.calls)) == "az"


def test_a_repeated_comment_is_paid_for_once(gemini, google):
    pipeline = gemini()
    first, *others = pipeline.analyze([INSULT] * 5) + pipeline.analyze([INSULT])
    assert len(google.calls) == 1
    assert first.opinion.usage.cost_usd
    assert {(other.score, other.opinion.usage.cost_usd) for other in others} == {(0.95, None)}


def test_the_cache_tells_contexts_and_languages_of_explanation_apart(gemini, google):
    pipeline = gemini()
    pipeline.analyze([THANKS, Comment(text=THANKS, context="An obituary")])
    pipeline.analyze([THANKS], explain_in="pl")
    assert len(google.calls) == 3


def test_nothing_is_cached_against_the_callers_wish_or_after_forgetting(gemini, google):
    pipeline = gemini()
    pipeline.analyze([THANKS], remember=False)
    pipeline.analyze([THANKS])
    pipeline.judge.forget()
    pipeline.analyze([THANKS])
    assert len(google.calls) == 3


def test_a_failure_is_not_cached(gemini, google):
    google.will(blocked())
    pipeline = gemini()
    assert [pipeline.analyze([THANKS])[0].decided_by for _ in range(2)] == ["screen", "judge"]


def test_broken_json_is_repaired_and_both_calls_are_counted(gemini, google):
    google.will(generated('{"label": toxic}'))
    (verdict,) = gemini().analyze([INSULT])
    assert (verdict.decided_by, verdict.opinion.usage.input_tokens) == ("judge", 800)
    assert "not valid JSON" in message_in(google.calls[1])


def test_there_is_one_repair_only(gemini, google):
    google.usual = generated("Well, it depends.")
    assert stands_on_the_screen(gemini().analyze([INSULT])[0], "judge_invalid")
    assert len(google.calls) == 2


def test_a_markdown_fence_needs_no_repair(gemini, google):
    google.will(generated(f"```json\n{answer('toxic')}\n```"))
    assert gemini().analyze([INSULT])[0].decided_by == "judge"
    assert len(google.calls) == 1


def test_a_judge_that_keeps_failing_is_left_alone(gemini, google):
    google.usual = failure(403)
    verdicts = gemini(judge_concurrency=1).analyze(many(10))
    assert len(google.calls) == 3
    assert codes(verdicts[-1].warnings) == ["judge_unavailable"]
    assert "Check GOOGLE_API_KEY" in verdicts[-1].warnings[0].message


def test_a_burst_of_rate_limits_is_no_outage(gemini, google):
    together = threading.Barrier(8, timeout=60)

    def limited(_):
        together.wait()
        return failure(429, retry_info("2s"))

    google.will(*[limited] * 8)
    assert {verdict.decided_by for verdict in gemini().analyze(many(8))} == {"judge"}


def test_after_its_pause_the_breaker_lets_one_call_try():
    now = 0
    breaker = Breaker(limit=2, pause=30, clock=lambda: now)
    assert [fail(breaker) for _ in range(3)] == [True, True, False]
    now = 31
    assert [fail(breaker) for _ in range(2)] == [True, False]
    now = 62
    with breaker.guard():
        assert not fail(breaker)
    assert fail(breaker)


def test_an_answer_of_any_kind_shows_that_the_judge_is_up():
    breaker = Breaker(limit=2)
    assert all(fail(breaker, code) for code in ["judge_timeout", "judge_blocked"] * 3)
