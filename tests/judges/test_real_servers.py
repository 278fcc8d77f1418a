"""Ollama and llama.cpp themselves. Their model is too small to judge, but speaks the protocol."""

import shutil

import pytest

from tests.judges import ollama_server
from tests.judges.hub import CHAT, downloaded, library
from tests.judges.ollama_server import SMALL_MODEL
from tests.judges.parts import INSULT, THANKS, stands_on_the_screen
from tests.needs import free_port, need
from tests.programs import Program, answers
from werdykt.pipelines.judges import JudgeError, Referral, ollama, openai
from werdykt.pipelines.judges.questions import Question

pytestmark = pytest.mark.usefixtures("pauses")

KEY = "not-a-real-key-91c2"
TRAINED_CONTEXT = 8192
LLAMA_CONTEXT = 2048


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    yield (folder := tmp_path_factory.mktemp("ollama"))
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def ollama_host(folder):
    environment = ollama_server.environment(folder)
    with ollama_server.running(["ollama", "serve"], environment):
        ollama_server.import_small_model(folder, environment)
        yield environment["OLLAMA_HOST"]


@pytest.fixture(scope="module")
def llama_url(folder, ollama_host):
    """It serves the GGUF file that Ollama has made of the model."""
    program, port = need(shutil.which("llama-server"), "llama-server on the PATH"), free_port()
    weights = max((folder / "models" / "blobs").iterdir(), key=lambda blob: blob.stat().st_size)
    command = [program, "--model", weights, "--alias", "SmolLM2-135M", "--chat-template", "chatml"]
    command += ["--port", port, "--api-key", KEY, "--ctx-size", LLAMA_CONTEXT, "--threads", 1]
    command += ["--offline", "--repeat-penalty", 1.3]  # or so small a model rambles for long
    with Program(command, lambda: answers(f"http://127.0.0.1:{port}/health")):
        yield f"http://127.0.0.1:{port}/v1"


@pytest.fixture
def on_ollama(load, ollama_host):
    usual = {"ollama_host": ollama_host, "judge_model": SMALL_MODEL, "judge_timeout": 300}
    return lambda **settings: load("local", **usual | settings)


@pytest.fixture
def on_llama(load, llama_url):
    usual = {"judge": "openai", "judge_url": llama_url, "judge_key": KEY, "judge_timeout": 300}
    return lambda **settings: load("builtin", **usual | settings)


def test_the_cascade_runs_on_ollama(on_ollama):
    pipeline = on_ollama(gate_extras=False)
    pipeline.judge.check()
    insult, thanks = pipeline.analyze([INSULT, THANKS])
    assert (insult.models.judge, insult.gate.code) == (SMALL_MODEL, "above_threshold")
    assert insult.opinion.trust == 0.25
    assert insult.opinion.usage.input_tokens > insult.opinion.usage.output_tokens > 0
    assert (thanks.gate, thanks.opinion) == (None, None)


def test_ollama_takes_the_deep_schema_and_reports_a_cut(on_ollama, monkeypatch):
    monkeypatch.setattr(ollama, "ANSWER_TOKENS", 5)
    assert stands_on_the_screen(on_ollama().analyze([INSULT], deep=True)[0], "judge_cut_off")


def test_a_model_that_ollama_lacks_is_named_with_its_remedy(on_ollama):
    pipeline = on_ollama(judge_model="llama3.2")
    with pytest.raises(JudgeError, match=r"Run: ollama pull llama3\.2"):
        pipeline.judge.check()
    assert stands_on_the_screen(pipeline.analyze([INSULT])[0], "judge_unavailable")


def test_ollama_tells_how_much_its_model_can_read(ollama_host):
    room = ollama.Ollama(ollama_host, SMALL_MODEL, context=4 * TRAINED_CONTEXT).room(60)
    assert TRAINED_CONTEXT / 2 < room < TRAINED_CONTEXT


@pytest.mark.parametrize("deep", [False, True])
def test_a_full_question_fits_its_room_in_real_tokens(deep):
    tokenizer = library("tokenizers").Tokenizer.from_file(f"{downloaded(CHAT)}/tokenizer.json")
    text = "\U00010348" * 5000  # a token for each byte
    question = Question.about(Referral(text, context=text, deep=deep), text[:100], 4000).again()
    assert 3000 < len(tokenizer.encode(question.system + question.user)) <= 4000


def test_the_cascade_runs_on_llama_cpp(on_llama):
    pipeline = on_llama(gate_extras=False, judge_price=(1, 10), judge_effort="none")
    pipeline.judge.check()
    insult, thanks = pipeline.analyze([INSULT, THANKS])
    assert (insult.models.judge, insult.decided_by) == ("SmolLM2-135M", "judge")
    usage = insult.opinion.usage
    assert min(usage.input_tokens, usage.output_tokens) > 0
    assert usage.cost_usd == pytest.approx((usage.input_tokens + 10 * usage.output_tokens) / 1e6)
    assert (insult.opinion.trust, thanks.opinion) == (0.25, None)


def test_llama_cpp_takes_the_deep_schema_and_reports_a_cut(on_llama, monkeypatch):
    monkeypatch.setattr(openai, "ANSWER_TOKENS", 5)
    (verdict,) = on_llama().analyze([INSULT], deep=True)
    assert stands_on_the_screen(verdict, "judge_cut_off")
    assert "WERDYKT_JUDGE_EFFORT" in verdict.warnings[0].message


def test_llama_cpp_answers_to_any_name(on_llama):
    assert on_llama(judge_model="bielik").judge.check() is None


@pytest.mark.parametrize(
    ("settings", "text", "code", "remedy"),
    [
        ({"judge_key": "wrong"}, INSULT, "judge_unavailable", "Check WERDYKT_JUDGE_KEY"),
        ({}, "1 2 3 " * 1000, "judge_cut_off", "Set WERDYKT_JUDGE_CONTEXT"),
    ],
    ids=["wrong key", "small context"],
)
def test_llama_cpps_refusals_name_their_remedy(on_llama, settings, text, code, remedy):
    (verdict,) = on_llama(score=0.9, **settings).analyze([text])
    assert stands_on_the_screen(verdict, code)
    assert remedy in verdict.warnings[0].message
