"""The built images, run with each compose file's own command, environment and health check.

Too slow for `make test`, which does not collect it; `make image` runs it in a network of its own,
where the files' ports are free and nothing can be downloaded. PostgreSQL, Redis and Ollama are
this system's, under their services' names.
"""

import io
import json
import os
import signal
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import psycopg
import pytest

from tests import programs
from tests.compose import resolved, seconds
from tests.judges import ollama_server
from tests.judges.google import Google
from tests.judges.hub import TOXIC_BERT
from tests.judges.parts import INSULT, POLISH_INSULT
from tests.needs import eventually
from werdykt.client import Client

USER = 10001
NEIGHBOURS = ("postgres", "redis", "ollama")
PATIENCE = 600


def buildah(*arguments):
    return subprocess.check_output(["buildah", *arguments], text=True).strip()


@pytest.fixture(scope="module", autouse=True)
def _own_network():
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "Run: make image"
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)


@pytest.fixture(scope="module")
def containers():
    hosts = [f"--add-host={name}:127.0.0.1" for name in NEIGHBOURS]
    made = {
        target: buildah("from", "--pull-never", *hosts, f"werdykt:{target}")
        for target in ("slim", "local")
    }
    yield made
    buildah("rm", *made.values())


@pytest.fixture
def container_of(containers):
    """Each test starts with an empty volume."""
    for container in containers.values():
        buildah("run", container, "--", "find", "/data", "-mindepth", "1", "-delete")
    return lambda service: containers[service["build"].get("target", "slim")]


@pytest.fixture
def up(container_of):
    """Runs a service until it is healthy; at the end, stops it as an engine would."""

    @contextmanager
    def up(service):
        container = container_of(service)
        variables = [f"--env={name}={value}" for name, value in service["environment"].items()]
        inside = ["buildah", "run", *variables, container, "--"]
        image = json.loads(buildah("inspect", container))["Docker"]["config"]
        check = service.get("healthcheck", {"test": image["Healthcheck"]["Test"]})

        def is_healthy():
            command = [*inside, *check["test"][1:]]
            return not subprocess.run(command, capture_output=True, check=False).returncode

        with subprocess.Popen([*inside, *service["command"]], stdin=subprocess.DEVNULL) as process:
            try:
                if not check.get("disable"):
                    eventually(lambda: process.poll() is not None or is_healthy(), PATIENCE)
                yield
                assert process.poll() is None
                os.kill(main_process(process.pid), signal.SIGTERM)
                process.wait(seconds(service["stop_grace_period"]))
            finally:
                for pid in descendants(process.pid):
                    with suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)

    return up


def descendants(pid):
    """The eldest generation first."""
    found = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, check=False)
    children = list(map(int, found.stdout.split()))
    return children + [later for child in children for later in descendants(child)]


def main_process(pid):
    """Finding it shows too that the command does not run as root."""
    return next(
        child
        for child in descendants(pid)
        if f"Uid:\t{USER}\t" in (status := Path(f"/proc/{child}/status").read_text())
        and status.startswith("Name:\twerdykt\n")
    )


@pytest.fixture
def client(container_of):
    """With the first admin key, once the dashboard answers as well."""

    def client(service):
        api, dashboard = (f"http://127.0.0.1:{port['target']}" for port in service["ports"])
        eventually(lambda: programs.answers(dashboard), PATIENCE)
        assert httpx.get(f"{api}/queue").status_code == 401
        key = buildah("run", container_of(service), "--", "cat", "/data/admin-key")
        return Client(api, key, timeout=PATIENCE)

    return client


def test_the_built_in_stack_keeps_its_verdicts_over_a_restart(up, client, tmp_path):
    server = resolved("builtin", tmp_path)["services"]["werdykt"]
    with up(server), client(server) as admin:
        (verdict,) = admin.analyze([POLISH_INSULT]).results
    assert verdict.action == "hold"
    with up(server), client(server) as admin:
        assert [case.verdict_id for case in admin.queue().items] == [verdict.verdict_id]


def test_the_gemini_stack_asks_google(up, client, tmp_path):
    with Google() as google:
        server = resolved("gemini", tmp_path, **google.environment)["services"]["werdykt"]
        with up(server), client(server) as admin:
            (verdict,) = admin.analyze([INSULT]).results
    assert (verdict.decided_by, len(google.calls)) == ("judge", 1)


def test_the_local_stack_holds_toxic_bert_and_asks_ollama(up, client, tmp_path):
    model = ollama_server.SMALL_MODEL
    slow = {"WERDYKT_JUDGE_TIMEOUT": PATIENCE, "WERDYKT_JUDGE_DEADLINE": PATIENCE}
    services = resolved("local", tmp_path, WERDYKT_JUDGE_MODEL=model, **slow)["services"]
    server, ollama = services["werdykt"], services["ollama"]
    environment = ollama_server.environment(tmp_path) | ollama["environment"]
    environment["OLLAMA_HOST"] = "0.0.0.0:11434"  # as in its image
    with ollama_server.running(["ollama", "serve"], environment):
        ollama_server.import_small_model(tmp_path, environment)  # in place of the first pull

    with up(server), client(server) as admin:
        (alone,) = admin.analyze([INSULT]).results
        with ollama_server.running(ollama["entrypoint"], environment):
            eventually(lambda: ollama_server.is_up(environment))
            subprocess.run(
                ["sh", "-c", ollama["healthcheck"]["test"][1]], env=environment, check=True
            )
            (judged,) = admin.analyze([INSULT]).results
    assert (alone.models.screen, alone.models.judge, alone.action) == (TOXIC_BERT, None, "hold")
    assert (judged.models.screen, judged.models.judge) == (TOXIC_BERT, model)


def test_the_clusters_workers_run_a_job(up, client, container_of, tmp_path, monkeypatch):
    services = resolved("cluster", tmp_path)["services"]
    server, worker = services["werdykt"], services["worker"]
    monkeypatch.setattr(programs, "free_port", iter([5432, 6379]).__next__)
    with ExitStack() as running:
        set_up_postgresql(running.enter_context(programs.postgresql())(), services["postgres"])
        running.enter_context(programs.redis_server())
        running.enter_context(up(server))
        admin = running.enter_context(client(server))
        comments = "\n".join(f"{INSULT} {number}" for number in range(120))
        job = admin.start_job(io.BytesIO(comments.encode()), "comments.txt")
        for _ in range(worker["deploy"]["replicas"]):
            running.enter_context(up(worker))
        eventually(lambda: admin.job(job.id).state != "running", PATIENCE)
        assert (admin.job(job.id).state, admin.job(job.id).done) == ("done", 120)
    assert ".db" not in buildah("run", container_of(server), "--", "ls", "/data")


def set_up_postgresql(url, service):
    """As its image does: a database named after the user, who must give the password."""
    user, password = (service["environment"][f"POSTGRES_{name}"] for name in ("USER", "PASSWORD"))
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {user}")
        connection.execute(f"ALTER ROLE {user} PASSWORD '{password}'")
        (rules,) = connection.execute("SHOW hba_file").fetchone()
        Path(rules).write_text("host all all all scram-sha-256\n")
        connection.execute("SELECT pg_reload_conf()")
