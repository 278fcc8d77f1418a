"""The real client, against a stand-in for the ways in which Ollama can fail."""

import pytest

from tests.judges.loopback import HANG, HANG_UP, Response, StandIn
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


def shown(context):
    return {"model_info": {"general.architecture": "llama", "llama.context_length": context}}


class OllamaStandIn(StandIn):
    """`script` answers chats, and `about_the_model` the other route."""

    about_the_model = shown(131_072)

    @property
    def chats(self):
        return [request.body for request in self.requests if request.path != "/api/show"]

    def respond(self, request):
        return self.about_the_model if request.path == "/api/show" else super().respond(request)


@pytest.fixture
def stand_in():
    with OllamaStandIn(usual=chat(answer("toxic"))) as server:
        yield server


@pytest.fixture
def local(load, stand_in):
    return lambda **settings: load("local", **{"ollama_host": stand_in.url} | settings)


def test_the_request_leaves_nothing_to_ollamas_defaults(local, stand_in):
    local().analyze([INSULT])
    (body,) = stand_in.chats
    assert body["options"] == {"temperature": 0, "num_ctx": 8192, "num_predict": 700}
    fields = body["format"]["properties"]
    assert list(fields) == ["quotes", "ironic", "rationale", "label", "confidence"]
    assert (fields["confidence"]["type"], fields["rationale"]["maxLength"]) == ("integer", 600)


def test_llama_has_no_say_in_polish(local, stand_in):
    stand_in.usual = chat(answer("non-toxic", 100))
    (verdict,) = local().analyze([POLISH_INSULT])
    assert (verdict.opinion.trust, verdict.score) == (0, verdict.screen_score)
    assert (verdict.label, verdict.decided_by) == ("toxic", "screen")
    assert verdict.rationale != RATIONALE


def test_bielik_has_a_say_in_polish(local):
    pipeline = local(judge_model="SpeakLeash/bielik-11b-v3.0-instruct:Q4_K_M")
    (verdict,) = pipeline.analyze([POLISH_INSULT])
    assert (verdict.opinion.trust, verdict.decided_by) == (0.25, "judge")


def test_a_trust_that_is_set_holds_in_polish_too(local):
    assert local(judge_trust=0.5).analyze([POLISH_INSULT])[0].opinion.trust == 0.5


@pytest.mark.parametrize(("trained", "context"), [(131_072, 8192), (2048, 2048)])
def test_of_a_long_comment_the_judge_reads_the_worst_part_and_cannot_clear_it(
    local, stand_in, trained, context
):
    stand_in.about_the_model = shown(trained)
    stand_in.usual = chat(answer("non-toxic", 99))
    filler = f"{THANKS}. " * 400
    (verdict,) = local(threshold=0).analyze([f"{filler}{INSULT}, you stupid idiot. {filler}"])
    read = fenced(stand_in.chats[0]["messages"][1]["content"])["comment"]
    assert INSULT in read
    assert len(read) < context - 1500
    assert stand_in.chats[0]["options"]["num_ctx"] == context
    assert (codes(verdict.warnings), verdict.score) == (["judge_read_part"], verdict.screen_score)


def test_a_model_too_small_for_the_instructions_is_not_asked(local, stand_in):
    stand_in.about_the_model = shown(1024)
    (verdict,) = local().analyze([INSULT])
    assert "no room for a comment" in verdict.warnings[0].message
    assert not stand_in.chats


def test_the_context_is_asked_for_once_ollama_is_up(local, stand_in):
    pipeline, stand_in.about_the_model = local(score=0.9), Response({}, 503)
    assert stands_on_the_screen(pipeline.analyze(["a"])[0], "judge_unavailable")
    stand_in.about_the_model = shown(4096)
    stand_in.requests.clear()
    pipeline.analyze(["b", "c"])
    assert [body["options"]["num_ctx"] for body in stand_in.chats] == [4096, 4096]
    assert len(stand_in.requests) == 3


def test_a_proxy_that_passes_only_chats_will_do(local, stand_in):
    stand_in.about_the_model = Response(b"Forbidden", 403)
    assert local().analyze([INSULT])[0].decided_by == "judge"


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
    assert [request.path for request in stand_in.requests] == ["/api/show", "/api/chat"]


def test_a_server_that_is_down_is_named_without_its_password(local):
    address = f"127.0.0.1:{free_port()}"
    (verdict,) = local(ollama_host=f"http://me:hunter2@{address}").analyze([INSULT])
    assert stands_on_the_screen(verdict, "judge_unavailable")
    assert f"Ollama at {address} cannot be reached" in verdict.warnings[0].message
