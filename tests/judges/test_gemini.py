"""The real SDK against the stand-in, one call a comment."""

import json
import logging

import pytest

from tests.judges.google import (
    KEY,
    MODEL,
    VERSION,
    blocked,
    candidate,
    failure,
    generated,
    quota_failure,
    retry_info,
    says,
)
from tests.judges.loopback import HANG, HANG_UP, Response
from tests.judges.parts import (
    INSULT,
    POLISH_INSULT,
    RATIONALE,
    THANKS,
    answer,
    codes,
    stands_on_the_screen,
)
from tests.needs import free_port
from werdykt.pipelines.judges import JudgeError

pytestmark = pytest.mark.usefixtures("pauses")

FAILURES = {
    "prompt blocked": (blocked("SAFETY"), "judge_blocked"),
    "prompt prohibited": (blocked(), "judge_blocked"),
    "safety stop": (candidate(content={}, finishReason="SAFETY"), "judge_blocked"),
    "recitation": (candidate(finishReason="RECITATION"), "judge_blocked"),
    "account restricted": (candidate(finishReason="PUP_LIMITED_DISABLED"), "judge_unavailable"),
    "malformed": (generated(answer("non-toxic"), "MALFORMED_RESPONSE"), "judge_invalid"),
    "whole answer, unclean stop": (generated(answer("non-toxic"), "OTHER"), "judge_blocked"),
    "unknown stop": (generated(answer("non-toxic"), "NEWLY_INVENTED"), "judge_blocked"),
    "spent on thinking": (
        candidate(content={"role": "model"}, finishReason="MAX_TOKENS"),
        "judge_cut_off",
    ),
    "cut mid-answer": (generated('{"quotes": ["stu', "MAX_TOKENS"), "judge_cut_off"),
    "no candidates": ({}, "judge_cut_off"),
    "refusal": (generated("I cannot help with that."), "judge_invalid"),
    "no parts": (candidate(content={}, finishReason="STOP"), "judge_invalid"),
    "other label": (says("fine"), "judge_invalid"),
    "confidence out of range": (says("non-toxic", 950), "judge_invalid"),
    "not JSON": (b"<html>Sign in to the Wi-Fi</html>", "judge_unavailable"),
    "other JSON": ({"candidates": 7}, "judge_unavailable"),
    "bad compression": (Response(b"x", headers={"Content-Encoding": "gzip"}), "judge_unavailable"),
    "dropped": (HANG_UP, "judge_unavailable"),
    "403": (failure(403), "judge_unavailable"),
    "429": (failure(429), "judge_unavailable"),
    "500": (failure(500), "judge_unavailable"),
    "502 from a proxy": (Response(b"Bad Gateway", 502), "judge_unavailable"),
}


def test_the_judge_decides_and_is_named(gemini):
    insult, thanks = gemini().analyze([INSULT, THANKS])
    assert (insult.label, insult.score, insult.decided_by) == ("toxic", 0.95, "judge")
    assert (thanks.label, thanks.score, thanks.action) == ("non-toxic", 0.05, "publish")
    assert (insult.models.judge, insult.models.prompt) == (VERSION, "judge-v1")
    assert (insult.rationale, insult.gate.code) == (RATIONALE, "every_comment")
    assert not insult.warnings


def test_the_request_is_one_that_google_accepts(gemini, google, monkeypatch):
    monkeypatch.setenv("GOOGLE_GENAI_USE_VERTEXAI", "true")
    monkeypatch.setenv("GOOGLE_GENAI_API_VERSION", "v1")
    gemini().analyze([THANKS])
    (request,) = google.requests
    assert request.path == f"/v1beta/models/{MODEL}:generateContent"
    assert {setting["threshold"] for setting in request.body["safetySettings"]} == {"OFF"}
    config = request.body["generationConfig"]
    assert config.pop("responseSchema")["property_ordering"][-2:] == ["label", "confidence"]
    assert config == {
        "maxOutputTokens": 4096,
        "responseMimeType": "application/json",
        "thinkingConfig": {"thinking_level": "LOW"},
    }


def test_a_short_timeout_is_not_sent_as_a_deadline_that_google_refuses(gemini):
    pipeline = gemini(judge_timeout=9)
    pipeline.judge.check()
    assert pipeline.analyze([THANKS])[0].decided_by == "judge"


def test_thoughts_are_not_the_answer(gemini, google):
    parts = [{"text": answer("non-toxic"), "thought": True}, {"text": answer("toxic")}]
    google.will(candidate(content={"parts": parts}, finishReason="STOP"))
    assert gemini().analyze([INSULT])[0].opinion.score == 0.95


def test_a_wordy_answer_is_accepted(gemini, google):
    google.will(says("toxic", rationale="It is an insult. " * 50))
    assert gemini().analyze([INSULT])[0].decided_by == "judge"
    assert len(google.calls) == 1


@pytest.mark.filterwarnings("ignore:NEWLY_INVENTED")
@pytest.mark.parametrize(("reply", "code"), FAILURES.values(), ids=FAILURES)
def test_a_failure_leaves_the_screens_verdict(gemini, google, reply, code):
    google.usual = reply
    insult, thanks = gemini().analyze([INSULT, THANKS])
    assert (insult.label, thanks.label) == ("toxic", "non-toxic")
    assert stands_on_the_screen(insult, code)
    assert stands_on_the_screen(thanks, code)


def test_a_continuation_is_not_followed_up(gemini, google):
    google.usual = candidate(
        content={"parts": [{"text": "{"}]},
        finishReason="CONTINUATION",
        continuationToken="bW9yZQ==",
    )
    assert stands_on_the_screen(gemini().analyze([THANKS])[0], "judge_cut_off")
    assert len(google.calls) == 1


def test_a_hanging_call_times_out(gemini, google):
    google.will(HANG)
    (verdict,) = gemini(judge_timeout=0.2).analyze([THANKS])
    assert stands_on_the_screen(verdict, "judge_timeout")


@pytest.mark.parametrize(
    ("reply", "asked"),
    [
        (failure(429, quota_failure("RequestsPerMinute"), retry_info("30s")), [30]),
        (failure(429, retry_info("1.5s")), [1.5]),
        (failure(503, headers={"Retry-After": "7"}), [7]),
        (failure(503, headers={"Retry-After": "Fri, 25 Dec 2026 10:00:00 GMT"}), [0.5]),
        (failure(408), [0.5]),
        (HANG_UP, [0.5]),
    ],
)
def test_a_retry_waits_as_long_as_the_server_asks(gemini, google, pauses, reply, asked):
    google.will(reply)
    assert gemini().analyze([THANKS])[0].decided_by == "judge"
    assert pauses == asked


def test_pauses_grow_and_attempts_end(gemini, google, pauses):
    google.usual = failure(500)
    gemini().analyze([THANKS])
    assert (len(google.calls), pauses) == (3, [0.5, 1])


@pytest.mark.parametrize(
    ("reply", "deadline"),
    [
        (failure(429, quota_failure("RequestsPerDayPerProject"), retry_info("1s")), None),
        (failure(429, retry_info("3600s")), None),
        (failure(429, retry_info("50s")), 45),
        (failure(400), None),
        (blocked(), None),
    ],
    ids=["daily quota", "long delay", "delay past the deadline", "bad request", "blocked"],
)
def test_no_retry_when_it_could_not_help(gemini, google, reply, deadline):
    google.will(reply)
    assert gemini().analyze([THANKS], deadline=deadline)[0].decided_by == "screen"
    assert len(google.calls) == 1


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"google_api_key": None}, "Set GOOGLE_API_KEY"),
        ({"google_api_key": "wrong"}, "Check GOOGLE_API_KEY"),
        ({"judge_model": "gemini-0"}, "Set WERDYKT_JUDGE_MODEL"),
    ],
)
def test_a_bad_setting_loads_and_then_names_its_remedy(gemini, settings, remedy):
    pipeline = gemini(**settings)
    with pytest.raises(JudgeError, match=remedy):
        pipeline.judge.check()
    (verdict,) = pipeline.analyze([THANKS])
    assert codes(verdict.warnings) == ["judge_unavailable"]
    assert remedy in verdict.warnings[0].message


@pytest.mark.parametrize(
    ("reply", "remedy"),
    [
        (failure(402), "prepaid credit"),
        (failure(400, name="FAILED_PRECONDITION"), "Turn on billing"),
        (candidate(finishReason="PUP_LIMITED_DISABLED"), "restricted the account"),
    ],
)
def test_trouble_with_the_account_is_named_and_not_tried_again(gemini, google, reply, remedy):
    google.will(reply)
    assert remedy in gemini().analyze([THANKS])[0].warnings[0].message
    assert len(google.calls) == 1


def test_an_answer_that_google_calls_malformed_is_asked_for_again(gemini, google):
    google.will(candidate(finishReason="MALFORMED_RESPONSE"))
    (verdict,) = gemini().analyze([INSULT])
    assert (verdict.decided_by, verdict.opinion.usage.input_tokens) == ("judge", 800)


def test_with_google_down_every_comment_gets_a_verdict(gemini):
    pipeline = gemini(google_gemini_base_url=f"http://127.0.0.1:{free_port()}")
    verdicts = pipeline.analyze([f"{THANKS} {number}" for number in range(30)])
    assert all(stands_on_the_screen(verdict, "judge_unavailable") for verdict in verdicts)


def test_neither_comment_nor_key_is_logged_or_put_in_a_warning(gemini, google, caplog):
    caplog.set_level(logging.DEBUG)
    echo = f"{POLISH_INSULT} {KEY}"
    replies = [failure(400, message=echo), failure(500, message=echo), generated(echo)]
    replies += [echo.encode(), {"candidates": echo}, json.dumps(echo).encode(), failure(429, echo)]
    for reply in replies:
        google.usual = reply
        (verdict,) = gemini().analyze([POLISH_INSULT])
        shown = caplog.text + verdict.warnings[0].message
        assert "idioto" not in shown
        assert KEY not in shown
