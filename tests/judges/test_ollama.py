"""The real client: against a real server, then against a stand-in for the ways it can fail."""

import shutil

import pytest

from tests.judges import ollama_server
from tests.judges.loopback import HANG, HANG_UP, Response, StandIn
from tests.judges.ollama_server import SMALL_MODEL
from tests.judges.parts import (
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
from werdykt.pipelines.judges import JudgeError, ollama

pytestmark = pytest.mark.usefixtures("pauses")


def chat(text, **ending):
    message = {"role": "assistant", "content": text}
    return {"model": "llama3.2", "message": message} | (
        ending or {"done": True, "done_reason": "stop"}
    )


FAILURES = {
    "token limit": (chat('{"quotes": [', done=True, done_reason="length"), "judge_cut_off"),
    "repeating itself": (chat('{"quotes": ["aaaa', done=False), "judge_cut_off"),
    "refusal": (chat("I can't help with that."), "judge_invalid"),
    "out of bounds": (chat(answer("non-toxic", 3)), "judge_invalid"),
    "runner crashed": (Response({"error": "runner stopped"}, 500), "judge_unavailable"),
    "queue full": (Response({"error": "server busy"}, 503), "judge_unavailable"),
    "odd error": (Response([1], 500), "judge_unavailable"),
    "not JSON": (b"<html>", "judge_unavailable"),
    "other JSON": ([1], "judge_unavailable"),
    "dropped": (HANG_UP, "judge_unavailable"),
}


@pytest.fixture(scope="session")
def real_host(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ollama")
    environment = ollama_server.environment(folder)
    with ollama_server.running(["ollama", "serve"], environment):
        ollama_server.import_small_model(folder, environment)
        yield environment["OLLAMA_HOST"]
    shutil.rmtree(folder)


@pytest.fixture
def real(load, real_host):
    usual = {"ollama_host": real_host, "judge_model": SMALL_MODEL, "judge_timeout": 900}
    return lambda **settings: load("local", **usual | settings)


@pytest.fixture
def stand_in():
    with StandIn(usual=chat(answer("toxic"))) as server:
        yield server


@pytest.fixture
def local(load, stand_in):
    return lambda **settings: load("local", **{"ollama_host": stand_in.url} | settings)


def test_the_cascade_runs_on_a_real_server(real):
    pipeline = real(gate_extras=False)
    pipeline.judge.check()
    insult, thanks = pipeline.analyze([INSULT, THANKS])
    assert (insult.models.judge, insult.gate.code) == (SMALL_MODEL, "above_threshold")
    assert insult.opinion.trust == 0.25
    assert insult.opinion.usage.input_tokens > insult.opinion.usage.output_tokens > 0
    assert (thanks.gate, thanks.opinion) == (None, None)


def test_a_real_server_takes_the_deep_schema_and_reports_a_cut(real, monkeypatch):
    monkeypatch.setattr(ollama, "_ANSWER", 5)
    assert stands_on_the_screen(real().analyze([INSULT], deep=True)[0], "judge_cut_off")


def test_a_model_that_a_real_server_lacks_is_named_with_its_remedy(real):
    pipeline = real(judge_model="llama3.2")
    with pytest.raises(JudgeError, match=r"Run: ollama pull llama3\.2"):
        pipeline.judge.check()
    assert stands_on_the_screen(pipeline.analyze([INSULT])[0], "judge_unavailable")


def test_the_request_leaves_nothing_to_ollamas_defaults(local, stand_in):
    local().analyze([INSULT])
    (request,) = stand_in.requests
    assert request.body["options"] == {"temperature": 0, "num_ctx": 8192, "num_predict": 700}
    fields = request.body["format"]["properties"]
    assert list(fields) == ["quotes", "ironic", "rationale", "label", "confidence"]
    assert (fields["confidence"]["type"], fields["rationale"]["maxLength"]) == ("integer", 600)


def test_llama_has_no_say_in_polish(local, stand_in):
    stand_in.usual = chat(answer("non-toxic", 100))
    (verdict,) = local().analyze([POLISH_INSULT])
    assert (verdict.opinion.trust, verdict.score) == (0, verdict.screen_score)
    assert (verdict.label, verdict.decided_by) == ("toxic", "screen")
    assert verdict.rationale != RATIONALE


def test_a_trust_that_is_set_holds_in_polish_too(local):
    assert local(judge_trust=0.5).analyze([POLISH_INSULT])[0].opinion.trust == 0.5


def test_of_a_long_comment_the_judge_reads_the_worst_part_and_cannot_clear_it(local, stand_in):
    stand_in.usual = chat(answer("non-toxic", 99))
    filler = f"{THANKS}. " * 400
    (verdict,) = local(threshold=0).analyze([f"{filler}{INSULT}, you stupid idiot. {filler}"])
    read = fenced(stand_in.requests[0].body["messages"][1]["content"])["comment"]
    assert INSULT in read
    assert len(read) < ollama.Ollama.room
    assert (codes(verdict.warnings), verdict.score) == (["judge_read_part"], verdict.screen_score)


@pytest.mark.parametrize(("reply", "code"), FAILURES.values(), ids=FAILURES)
def test_a_failure_leaves_the_screens_verdict(local, stand_in, reply, code):
    stand_in.usual = reply
    assert stands_on_the_screen(local().analyze([INSULT])[0], code)


def test_a_crashed_runner_is_tried_again(local, stand_in):
    stand_in.will(FAILURES["runner crashed"][0])
    assert local().analyze([INSULT])[0].decided_by == "judge"


def test_a_hanging_server_times_out_and_is_then_left_alone(local, stand_in):
    stand_in.usual = HANG
    verdicts = local(score=0.9, judge_timeout=0.1).analyze(list("abcde"))
    warned = [code for verdict in verdicts for code in codes(verdict.warnings)]
    assert warned == ["judge_timeout"] * 3 + ["judge_unavailable"] * 2


def test_a_redirect_does_not_take_the_comment_elsewhere(local, stand_in):
    stand_in.will(Response(b"", 307, {"Location": f"{stand_in.url}/elsewhere"}))
    local().analyze([INSULT])
    assert [request.path for request in stand_in.requests] == ["/api/chat"]


def test_a_server_that_is_down_is_named_without_its_password(local):
    address = f"127.0.0.1:{free_port()}"
    (verdict,) = local(ollama_host=f"http://me:hunter2@{address}").analyze([INSULT])
    assert stands_on_the_screen(verdict, "judge_unavailable")
    assert f"Ollama at {address} cannot be reached" in verdict.warnings[0].message
