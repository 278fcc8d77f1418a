import shutil
import subprocess
from importlib.util import find_spec

import pytest
from typer.testing import CliRunner

from tests.judges.google import KEY
from tests.judges.loopback import Response, StandIn
from tests.needs import free_port, need
from werdykt.cli import app
from werdykt.pipelines.screens.builtin import SHIPPED


@pytest.fixture
def doctor(tmp_path):
    """Runs the command, and returns its faults by part."""

    def doctor(*arguments, **environment):
        environment = {"WERDYKT_HOME": str(tmp_path / "home")} | environment
        result = CliRunner().invoke(
            app, ["doctor", *arguments], env=environment, catch_exceptions=False
        )
        lines = [line.split(maxsplit=2) for line in result.stdout.splitlines()]
        faults = {part: remedy for state, part, remedy in lines if state != "ok"}
        assert result.exit_code == bool(faults)
        assert KEY not in result.output
        assert "hunter2" not in result.output
        return faults

    return doctor


def test_a_fresh_install_has_no_faults(doctor):
    assert doctor() == {}


def test_a_bad_setting_is_named(doctor):
    assert "WERDYKT_THRESHOLD" in doctor(WERDYKT_THRESHOLD="7")["settings"]


def test_the_gemini_key_is_tried_without_spending(doctor, google):
    assert doctor("--pipeline", "gemini", **google.environment) == {}
    assert [request.method for request in google.requests] == ["GET"]
    for key in (None, "hunter2"):
        faults = doctor("--pipeline", "gemini", **google.environment | {"GOOGLE_API_KEY": key})
        assert "GOOGLE_API_KEY" in faults["judge"]


def test_a_model_that_ollama_lacks_is_named(doctor):
    with StandIn(usual=Response({"error": "model not found"}, 404)) as ollama:
        faults = doctor(WERDYKT_JUDGE="ollama", OLLAMA_HOST=ollama.url)
    assert faults["judge"].endswith("Run: ollama pull llama3.2")


def test_an_openai_compatible_judge_is_tried_and_described(doctor, tmp_path):
    settings = {"WERDYKT_JUDGE": "openai", "WERDYKT_HOME": str(tmp_path)}
    assert "WERDYKT_JUDGE_URL" in doctor(**settings)["judge"]
    with StandIn(usual={"data": [{"id": "llama3.2"}]}) as server:
        settings |= {"WERDYKT_JUDGE_URL": server.url, "WERDYKT_JUDGE_MODEL": "llama3.2"}
        result = CliRunner().invoke(app, ["doctor"], env=settings)
    assert "openai, with llama3.2, with no say in Polish" in result.stdout


def test_every_fault_is_reported_with_its_remedy(doctor, tmp_path):
    damaged = shutil.copytree(SHIPPED, tmp_path / "model")
    (damaged / "encoder.onnx").write_text("cut short")
    nowhere = f"127.0.0.1:{free_port()}"
    faults = doctor(
        WERDYKT_SCREEN=str(damaged),
        WERDYKT_JUDGE="ollama",
        OLLAMA_HOST=nowhere,
        WERDYKT_HOME=str(damaged / "encoder.onnx"),
        WERDYKT_DATABASE_URL=f"mysql://me:hunter2@{nowhere}/db",
        WERDYKT_BROKER_URL=f"redis://:hunter2@{nowhere}",
    )
    assert "WERDYKT_SCREEN" in faults["screen"]
    assert "ollama serve" in faults["judge"]
    assert "WERDYKT_HOME" in faults["home"]
    assert "WERDYKT_DATABASE_URL" in faults["database"]
    assert "WERDYKT_BROKER_URL" in faults["broker"]


def test_a_real_redis_passes_with_its_password_only(doctor, tmp_path):
    need(find_spec("redis"), 'the "workers" extra')
    server, port = need(shutil.which("redis-server"), "redis-server on the PATH"), free_port()
    command = [server, "--bind", "127.0.0.1", "--port", str(port), "--requirepass", "hunter2"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as redis:
        try:
            assert any("Ready to accept" in line for line in redis.stdout)
            assert doctor(WERDYKT_BROKER_URL=f"redis://:hunter2@127.0.0.1:{port}") == {}
            faults = doctor(WERDYKT_BROKER_URL=f"redis://127.0.0.1:{port}")
        finally:
            redis.kill()
    assert "AuthenticationError" in faults["broker"]
