"""Real servers for the tests, each on a free loopback port."""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psycopg
import redis
import uvicorn

from tests.needs import ROOT, WERDYKT, eventually, free_port, need


def answers(url):
    with suppress(httpx.TransportError):
        return httpx.get(url).is_success
    return False


class Program:
    """A process that can be killed and started again."""

    def __init__(self, command, ready=lambda: True, environment=None, **options):
        self._command, self._ready, self._options = list(map(str, command)), ready, options
        self._environment = os.environ | {k: str(v) for k, v in (environment or {}).items()}
        self._log = tempfile.TemporaryFile("a+")  # noqa: SIM115

    def start(self):
        self.process = subprocess.Popen(
            self._command,
            env=self._environment,
            stdout=self._log,
            stderr=self._log,
            **self._options,
        )
        eventually(lambda: self.process.poll() is not None or self._ready())
        assert self.process.poll() is None, self.log
        return self

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        try:
            return self.start()
        except AssertionError:  # it is too slow, and must not outlive its test
            self.__exit__()
            raise

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(20)
        finally:
            self.kill()
            self._log.close()


def werdykt_server(*flags, command=WERDYKT, dashboard=False, **environment):
    port, page = free_port(), free_port()
    urls = [f"http://127.0.0.1:{port}/health", *[f"http://127.0.0.1:{page}"] * dashboard]
    ports = ["--port", port, *(["--dashboard-port", page] if dashboard else ["--no-dashboard"])]
    server = Program(
        [*command, "serve", *ports, *flags], lambda: all(map(answers, urls)), environment
    )
    server.url, server.dashboard = f"http://127.0.0.1:{port}", f"http://127.0.0.1:{page}"
    return server


def example_site(port, **environment):
    command = [WERDYKT[0], "-m", "uvicorn", "--app-dir", ROOT / "examples", "comment_site:app"]
    return Program(
        [*command, "--port", port], lambda: answers(f"http://127.0.0.1:{port}"), environment
    )


@contextmanager
def serving(app, port=None):
    """An ASGI application in a thread of this process."""
    server = uvicorn.Server(
        uvicorn.Config(
            app, port=(port := port or free_port()), log_config=None, access_log=False, ws="none"
        )
    )
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        eventually(lambda: server.started)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.should_exit = True
        thread.join()


def redis_server():
    program, port = need(shutil.which("redis-server"), "redis-server on PATH"), free_port()

    def ready():
        with suppress(redis.ConnectionError), redis.Redis(port=port, retry=None) as client:
            return client.ping()

    server = Program([program, "--bind", "127.0.0.1", "--port", port, "--save", ""], ready)
    server.url = f"redis://127.0.0.1:{port}/0"
    return server


@contextmanager
def postgresql():
    """Gives a function that makes a new database and returns its URL."""
    debian = os.pathsep.join(map(str, Path("/usr/lib/postgresql").glob("*/bin")))
    initdb = Path(need(shutil.which("initdb") or shutil.which("initdb", path=debian), "PostgreSQL"))
    owner = {"user": "nobody"} if os.geteuid() == 0 else {}  # it refuses to run as root
    server = f"postgresql://werdykt@127.0.0.1:{(port := free_port())}"

    def ready():
        with suppress(psycopg.OperationalError), psycopg.connect(f"{server}/postgres"):
            return True

    def new_database():
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {(name := f'test_{uuid.uuid4().hex}')}")
        return f"{server}/{name}"

    with tempfile.TemporaryDirectory() as folder:
        if owner:
            shutil.chown(folder, **owner)
        setup = [
            initdb,
            "-D",
            folder,
            "-U",
            "werdykt",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            "-N",
        ]
        subprocess.run(setup, check=True, capture_output=True, cwd=folder, **owner)
        command = [initdb.with_name("postgres"), "-D", folder, "-p", port, "-k", folder]
        with Program([*command, "-h", "127.0.0.1"], ready, cwd=folder, **owner) as program:
            yield new_database
            # On SIGTERM it waits for its clients, and a server's thread that was still learning
            # when its test ended keeps a connection.
            program.process.send_signal(signal.SIGINT)
