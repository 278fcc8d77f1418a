"""The OpenAI-compatible judge, against a stand-in for what real servers are known to send."""

import logging
import time

import pytest
from typer.testing import CliRunner

from tests.judges.loopback import HANG, HANG_UP, Response, StandIn
from tests.judges.parts import (
    ARGUMENT,
    INSULT,
    POLISH_INSULT,
    RATIONALE,
    THANKS,
    answer,
    codes,
    fenced,
    stands_on_the_screen,
)
from tests.needs import free_port
from werdykt import WerdyktError
from werdykt.cli import app
from werdykt.pipelines.judges import JudgeError, Referral, lacks_polish, openai
from werdykt.pipelines.judges.questions import Question
from werdykt.pipelines.presets import language_model
from werdykt.settings import Settings

pytestmark = pytest.mark.usefixtures("pauses")

KEY = "not-a-real-key-91c2"
USAGE = {"prompt_tokens": 400, "completion_tokens": 200}
TOXIC, CLEAN = answer("toxic"), answer("non-toxic")


def completion(content, finish="stop", model="bielik-11b", usage=USAGE, **message):
    choice = {"message": {"content": content, **message}, "finish_reason": finish}
    return {"choices": [choice], "model": model, "usage": usage}


def error(status, **fields):
    return Response({"error": {"message": "No.", **fields}}, status)


def slowly():
    while True:
        yield b" "
        time.sleep(0.02)


FAILURES = {
    "token limit": (completion('{"quotes": [', "length"), "judge_cut_off", 1),
    "whole answer, no stop": (completion(CLEAN, None), "judge_cut_off", 1),
    "filtered": (completion(CLEAN, "content_filter"), "judge_blocked", 1),
    "refusal": (completion(None, refusal="I cannot."), "judge_blocked", 1),
    "flagged": (error(403, metadata={"flagged_input": "x"}), "judge_blocked", 1),
    "prose": (completion("It depends."), "judge_invalid", 2),
    "only thoughts": (completion(None, reasoning_content=f"Maybe {CLEAN}"), "judge_invalid", 2),
    "out of bounds": (completion(answer("non-toxic", 3)), "judge_invalid", 2),
    "failed midway": (completion(CLEAN, "error"), "judge_unavailable", 3),
    "error with a 200": (error(200, code=502), "judge_unavailable", 3),
    "bare error with a 200": ({"error": "No models loaded"}, "judge_unavailable", 1),
    "overflow with a 200": ({"error": "Context length exceeded"}, "judge_cut_off", 1),
    "overflow, unwrapped": (
        Response({"message": "maximum context length"}, 400),
        "judge_cut_off",
        1,
    ),
    "no credit": (error(402), "judge_unavailable", 1),
    "loading": (error(503), "judge_unavailable", 3),
    "a proxy's page": (Response(b"<html>\xff", 502), "judge_unavailable", 3),
    "not JSON": (b"<html>", "judge_unavailable", 1),
    "no choices": ({"choices": []}, "judge_unavailable", 1),
    "negative cost": (completion(CLEAN, usage={"cost": -5}), "judge_unavailable", 1),
    "redirect": (Response(b"", 307, {"Location": "/elsewhere"}), "judge_unavailable", 1),
    "dropped": (HANG_UP, "judge_unavailable", 3),
}


@pytest.fixture
def server():
    with StandIn(usual=completion(TOXIC)) as stand_in:
        yield stand_in


@pytest.fixture
def judged(load, server):
    usual = {"judge": "openai", "judge_url": f"{server.url}/v1"}
    return lambda **settings: load("builtin", **usual | settings)


def test_the_request_asks_for_the_schema_and_nothing_that_a_server_may_refuse(judged, server):
    judged(judge_model="bielik", judge_key=f"{KEY}\n").analyze([INSULT])
    (request,) = server.requests
    assert request.path == "/v1/chat/completions"
    assert request.headers["authorization"] == f"Bearer {KEY}"
    assert fenced(request.body.pop("messages")[1]["content"]) == {"comment": INSULT}
    form = request.body.pop("response_format")["json_schema"]
    assert (form["strict"], form["schema"]["additionalProperties"]) == (True, False)
    assert form["schema"]["required"] == list(form["schema"]["properties"])
    assert request.body == {"model": "bielik", "max_tokens": 700, "temperature": 0}


def test_without_a_key_or_a_model_none_is_sent(judged, server):
    assert judged().analyze([INSULT])[0].models.judge == "bielik-11b"
    assert "authorization" not in server.requests[0].headers
    assert "model" not in server.requests[0].body


def test_a_model_that_may_think_gets_room_for_it(judged, server):
    judged(judge_effort="low").analyze([INSULT])
    body = server.requests[0].body
    assert (body["reasoning_effort"], body["max_tokens"]) == ("low", 4096)


def test_openrouter_is_told_to_keep_the_schema_and_the_whole_prompt():
    llm = language_model(Settings.read(judge="openai", judge_url="https://openrouter.ai/api/v1"))
    body = llm.body(Question.about(Referral(THANKS), "", 8000))  # made, but not sent
    assert body["provider"] == {"require_parameters": True}
    assert body["plugins"] == [{"id": "context-compression", "enabled": False}]


def test_quotes_are_grounded(judged, server):
    server.will(*(completion(answer("toxic", quotes=[quote])) for quote in ("You are", "moron")))
    true, invented = judged().analyze([INSULT, f"{INSULT}!"])
    assert (true.rationale, true.spans[0].start) == (RATIONALE, 0)
    assert codes(invented.warnings) == ["judge_ungrounded"]


@pytest.mark.parametrize(
    "reply",
    [
        completion(f"<think>Perhaps {CLEAN}</think>\n{TOXIC}"),
        completion(TOXIC, reasoning_content=CLEAN),
        completion("", reasoning_content=TOXIC),
        completion(answer("toxic", rationale="It ends with </think>.")),
        completion(TOXIC, model=None, usage=None),
    ],
    ids=["thoughts inline", "thoughts apart", "answer among thoughts", "tag in answer", "bare"],
)
def test_the_answer_is_found_and_thoughts_are_not_taken_for_it(judged, server, reply):
    server.will(reply)
    assert judged().analyze([INSULT])[0].opinion.score == 0.95
    assert len(server.requests) == 1


@pytest.mark.parametrize(("reply", "code", "calls"), FAILURES.values(), ids=FAILURES)
def test_a_failure_leaves_the_screens_verdict(judged, server, reply, code, calls):
    server.usual = reply
    assert stands_on_the_screen(judged(score=0.9).analyze([INSULT])[0], code)
    assert len(server.requests) == calls


def test_a_retry_waits_as_long_as_the_server_asks(judged, server, pauses):
    server.will(Response({}, 429, {"Retry-After": "7"}))
    assert judged().analyze([INSULT])[0].decided_by == "judge"
    assert pauses == [7]


def test_a_hanging_server_times_out_and_is_then_left_alone(judged, server):
    server.usual = HANG
    verdicts = judged(score=0.9, judge_timeout=0.1).analyze(list("abcd"))
    warned = [code for verdict in verdicts for code in codes(verdict.warnings)]
    assert warned == ["judge_timeout"] * 3 + ["judge_unavailable"]


def test_a_reply_without_end_is_given_up(judged, server, monkeypatch):
    server.usual = lambda _: Response(slowly())
    assert stands_on_the_screen(judged(judge_timeout=0.2).analyze([INSULT])[0], "judge_timeout")
    monkeypatch.setattr(openai, "_LARGEST_REPLY", 3)
    assert stands_on_the_screen(judged().analyze([INSULT])[0], "judge_unavailable")


@pytest.mark.parametrize(
    ("settings", "usage"),
    [({"judge_price": (0, 5000)}, USAGE), ({}, USAGE | {"cost": 1})],
    ids=["by the price", "by the server's word"],
)
def test_calls_stop_at_the_daily_cap(judged, server, settings, usage):
    server.usual = completion(TOXIC, usage=usage)
    verdicts = judged(score=0.9, daily_cap_usd=5.5, **settings).analyze(list("abcdefg"))
    assert verdicts[0].opinion.usage.cost_usd == 1
    assert 3 <= len(server.requests) <= 5
    assert stands_on_the_screen(verdicts[-1], "judge_over_budget")


def test_the_command_lines_runs_share_the_cap(server, tmp_path):
    server.usual = completion(TOXIC, usage={"cost": 6})
    settings = {"WERDYKT_JUDGE": "openai", "WERDYKT_JUDGE_URL": server.url}
    for _ in range(2):
        result = CliRunner().invoke(
            app, ["analyze", INSULT], env=settings | {"WERDYKT_HOME": str(tmp_path)}
        )
    assert (result.exit_code, len(server.requests)) == (0, 1)


@pytest.mark.parametrize(("key", "warnings"), [(None, 0), (KEY, 1)])
def test_a_server_that_may_charge_unseen_is_reported_once(judged, caplog, key, warnings):
    verdicts = judged(score=0.9, judge_key=key, daily_cap_usd=0).analyze(list("ab"))
    assert [verdict.opinion.usage.cost_usd for verdict in verdicts] == [None, None]
    assert caplog.text.count("WERDYKT_JUDGE_PRICE") == warnings


@pytest.mark.parametrize(
    ("asked", "served", "trust"),
    [(None, "bielik-11b", 0.25), (None, "Llama-3.2-3B.gguf", 0), ("llama3.2", "default", 0)],
)
def test_a_judge_counts_in_polish_unless_known_not_to_speak_it(
    judged, server, asked, served, trust
):
    server.usual = completion(TOXIC, model=served)
    polish, english = judged(judge_model=asked).analyze([POLISH_INSULT, INSULT])
    assert (polish.opinion.trust, english.opinion.trust) == (trust, 0.25)


def test_models_are_known_by_their_usual_names():
    without = ["llama3.2:1b", "meta-llama/Llama-3.3-70B-Instruct", "llama2", "SmolLM2-1.7B"]
    others = ["SpeakLeash/bielik-11b-v3.0-instruct:Q4_K_M", "llama3-pllum", "ollama-3", "qwen3"]
    assert list(filter(lacks_polish, without + others)) == without


def test_with_the_gate_at_disputes_only_a_deep_analysis_is_judged(judged, server):
    server.usual = completion(answer("toxic", **ARGUMENT))
    pipeline = judged(gate="disputes")
    (usual,) = pipeline.analyze([INSULT], threshold=0)
    assert (usual.gate, usual.warnings, server.requests) == (None, [], [])
    (disputed,) = pipeline.analyze([INSULT], deep=True, objection="A joke")
    assert (disputed.gate.code, disputed.decided_by) == ("deep", "judge")


def test_the_check_spends_nothing_and_names_a_missing_model(judged, server):
    server.usual = {"data": [{"id": "bielik:latest"}]}
    for name in (None, "bielik"):
        judged(judge_model=name).judge.check()
    with pytest.raises(JudgeError, match='no model "qwen"'):
        judged(judge_model="qwen").judge.check()
    assert {(r.method, r.path) for r in server.requests} == {("GET", "/v1/models")}


@pytest.mark.parametrize(
    ("name", "value"), [("URL", ""), ("URL", "localhost:8080"), ("KEY", "hunter2 ż")]
)
def test_a_bad_setting_is_named_but_not_shown(load, monkeypatch, name, value):
    monkeypatch.setenv(f"WERDYKT_JUDGE_{name}", value)
    with pytest.raises(WerdyktError, match=f"WERDYKT_JUDGE_{name}") as caught:
        load("builtin", judge="openai")
    assert "hunter2" not in str(caught.value)


def test_neither_comment_nor_secret_is_logged_or_put_in_a_warning(judged, server, caplog):
    caplog.set_level(logging.DEBUG, "werdykt")
    echo = f"{POLISH_INSULT} {KEY}"
    for reply in (error(400, message=echo), {"error": echo}, echo.encode(), completion(echo)):
        server.usual = reply
        (verdict,) = judged(judge_key=KEY).analyze([POLISH_INSULT])
        shown = caplog.text + verdict.warnings[0].message
        assert "idioto" not in shown
        assert KEY not in shown
    address = f"127.0.0.1:{free_port()}"
    (verdict,) = judged(judge_url=f"http://me:hunter2@{address}/v1").analyze([INSULT])
    assert f"server at {address} cannot be reached" in verdict.warnings[0].message
