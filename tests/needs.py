"""What the tests need from outside, and running the real command."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
WERDYKT = [sys.executable, "-m", "werdykt"]


def need(present, what):
    """Skip without it; but under WERDYKT_TEST_ALL=1, fail."""
    if not present:
        stop = pytest.fail if os.environ.get("WERDYKT_TEST_ALL") == "1" else pytest.skip
        stop(f"needs {what}")
    return present


def run(*arguments, stdin="", **environment):
    return subprocess.run(
        [*WERDYKT, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {name: str(value) for name, value in environment.items()},
        timeout=600,
        check=False,
    )


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result
