"""The Docker files, as far as they can be checked without an engine."""

import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tomllib

import pytest

from tests.compose import STACKS, config, resolved, seconds
from tests.judges import ollama_server
from tests.judges.loopback import Response, StandIn
from tests.judges.ollama_server import running
from tests.needs import ROOT, WERDYKT, eventually, free_port
from werdykt.cli import server as served

DOCKERFILE = (ROOT / "Dockerfile").read_text()
PINNED = re.compile(r"[\w/]+:\d+\.\d+[\w.-]*")


@pytest.fixture(scope="module")
def stacks(tmp_path_factory):
    return {stack: resolved(stack, tmp_path_factory.mktemp("compose")) for stack in STACKS}


def published(stack):
    return [port for service in stack["services"].values() for port in service.get("ports", [])]


def option(service, name):
    return service["command"][service["command"].index(name) + 1]


def is_healthy(service, port):
    """Runs the container's health check against another port."""
    if "healthcheck" in service:
        _, *command = service["healthcheck"]["test"]
    else:
        command = json.loads(re.search(r"^HEALTHCHECK .* CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
    python, flag, code = command
    own = f"127.0.0.1:{option(service, '--port')}/health"
    assert (python, own in code) == ("python", True)
    check = [sys.executable, flag, code.replace(own, f"127.0.0.1:{port}/health")]
    return subprocess.run(check, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize("stack", STACKS)
def test_only_the_servers_ports_are_published_and_only_on_loopback(stacks, stack):
    server = stacks[stack]["services"]["werdykt"]
    ports = ["8001", "8502"] if stack == "local" else ["8000", "8501"]
    assert [option(server, "--port"), option(server, "--dashboard-port")] == ports
    assert option(server, "--host") == "0.0.0.0"
    assert [(p["host_ip"], p["published"], str(p["target"])) for p in published(stacks[stack])] == [
        ("127.0.0.1", port, port) for port in ports
    ]


@pytest.mark.parametrize("stack", STACKS)
def test_the_data_is_on_a_volume(stacks, stack):
    for service in stacks[stack]["services"].values():
        if "build" in service:
            mounts = {volume["target"]: volume["type"] for volume in service["volumes"]}
            assert mounts[service["environment"]["WERDYKT_HOME"]] == "volume"


@pytest.mark.parametrize("stack", STACKS)
def test_a_stop_leaves_time_for_the_requests_in_flight(stacks, stack):
    for service in stacks[stack]["services"].values():
        if "build" in service:
            assert seconds(service["stop_grace_period"]) >= served._GRACE + 10


@pytest.mark.parametrize(
    ("dot_env", "model"),
    [
        ({"WERDYKT_JUDGE_MODEL": "bielik"}, "bielik"),
        ({"WERDYKT_JUDGE_MODEL": "gemini-3.8-flash", "OLLAMA_MODEL": "qwen3"}, "qwen3"),
    ],
)
def test_the_local_stack_pulls_and_asks_the_model_in_dot_env(tmp_path, dot_env, model):
    services = resolved("local", tmp_path, **dot_env)["services"]
    assert services["werdykt"]["environment"]["WERDYKT_JUDGE_MODEL"] == model
    assert services["ollama"]["environment"]["MODEL"] == model


def test_gemini_and_local_can_run_at_once(stacks):
    def claims(stack):
        named = [stack, *stack["volumes"].values(), *stack["networks"].values()]
        return {each["name"] for each in named} | {port["published"] for port in published(stack)}

    assert not claims(stacks["gemini"]) & claims(stacks["local"])


@pytest.mark.parametrize(
    ("stack", "secret"), [("gemini", "GOOGLE_API_KEY"), ("cluster", "POSTGRES_PASSWORD")]
)
def test_a_missing_secret_is_named(tmp_path, stack, secret):
    result = config(stack, tmp_path, {})
    assert result.returncode
    assert secret in result.stderr


def test_the_workers_share_the_servers_settings(stacks):
    services = stacks["cluster"]["services"]
    settings, worker = services["werdykt"]["environment"], services["worker"]
    assert (worker["environment"], worker["deploy"]["replicas"]) == (settings, 2)
    assert settings["PGPASSWORD"] == services["postgres"]["environment"]["POSTGRES_PASSWORD"]


def test_images_are_pinned_and_build_targets_exist(stacks):
    stages = dict(map(reversed, re.findall(r"^FROM (\S+) AS (\S+)", DOCKERFILE, re.MULTILINE)))
    services = [service for stack in stacks.values() for service in stack["services"].values()]
    images = {s["image"] for s in services if "image" in s} | {*stages.values()} - {*stages}
    assert all(map(PINNED.fullmatch, images))
    assert {s["build"].get("target") for s in services if "build" in s} <= {None, *stages}


def test_the_image_installs_extras_that_exist_and_does_not_run_as_root():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = ",".join(re.findall(r'pip install "\.\[(.*)\]"', DOCKERFILE)).split(",")
    assert set(extras) <= project["optional-dependencies"].keys()
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["10001"]


@pytest.mark.parametrize("stack", ["builtin", "local"])
def test_the_health_check_fails_on_an_error(stacks, stack):
    with StandIn(usual=Response({}, 500)) as server:
        port = server.url.rpartition(":")[2]
        assert not is_healthy(stacks[stack]["services"]["werdykt"], port)
        assert [request.path for request in server.requests] == ["/health"]


def test_the_local_containers_command_is_healthy_while_its_judge_is_down(stacks, tmp_path):
    service, port = stacks["local"]["services"]["werdykt"], free_port()
    here = {"0.0.0.0": "127.0.0.1", "8001": str(port), "8502": str(free_port())}
    command = [*WERDYKT, *(here.get(word, word) for word in service["command"][1:])]
    settings = service["environment"] | {
        "WERDYKT_HOME": str(tmp_path),
        "WERDYKT_SCREEN": "builtin",
        "OLLAMA_HOST": f"127.0.0.1:{free_port()}",
    }
    with running(command, os.environ | settings) as server:
        eventually(lambda: server.poll() is not None or is_healthy(service, port))
        assert server.poll() is None


@pytest.fixture
def ollama(stacks, tmp_path):
    """The service, and an environment where `ollama pull` notes its model and runs `$PULL`."""
    service = stacks["local"]["services"]["ollama"]
    environment = service["environment"] | ollama_server.environment(tmp_path)
    (wrapper := tmp_path / "ollama").write_text(
        f'#!/bin/sh\n[ "$1" = pull ] || exec "{shutil.which("ollama")}" "$@"\n'
        'cd; echo "$2" >>pulled; exec $PULL "$2"\n'
    )
    wrapper.chmod(0o755)
    return service, environment | {"PATH": f"{tmp_path}{os.pathsep}{environment['PATH']}"}


def test_ollamas_entrypoint_pulls_the_model_once_and_stops_when_told(ollama, tmp_path):
    service, environment = ollama
    environment["PULL"] = "ollama create"
    (tmp_path / "empty.gguf").write_bytes(struct.pack("<4sIQQ", b"GGUF", 3, 0, 0))
    (tmp_path / "Modelfile").write_text("FROM ./empty.gguf\n")

    def is_ready():
        check = ["sh", "-c", service["healthcheck"]["test"][1]]
        return not subprocess.run(
            check, env=environment, capture_output=True, check=False
        ).returncode

    for _ in range(2):
        assert not is_ready()
        with running(service["entrypoint"], environment) as container:
            eventually(lambda: container.poll() is not None or is_ready())
            assert container.poll() is None
            container.terminate()
            eventually(lambda: not ollama_server.is_up(environment))
    assert (tmp_path / "pulled").read_text() == "llama3.2\n"


def test_ollamas_entrypoint_fails_when_the_pull_does_so_that_it_is_restarted(ollama):
    service, environment = ollama
    with running(service["entrypoint"], environment | {"PULL": "false"}) as container:
        assert container.wait(120)
