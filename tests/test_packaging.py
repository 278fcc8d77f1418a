"""Installing as a user does, into a new environment with no extras."""

import json
import os
import subprocess
import sys
import venv

import httpx
import pytest

from tests.needs import ROOT, need
from tests.programs import werdykt_server


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    need(
        os.environ.get("WERDYKT_TEST_ALL") == "1",
        "WERDYKT_TEST_ALL=1: it installs everything again",
    )
    venv.create(folder := tmp_path_factory.mktemp("venv"), with_pip=True)
    return folder / "bin"


@pytest.fixture(params=["wheel", "git"])
def source(request, programs, tmp_path):
    if request.param == "git":
        return f"git+file://{ROOT}"
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT], check=True
    )
    return next(tmp_path.glob("*.whl"))


def test_an_installed_package_analyses_and_serves(programs, source, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)  # it might lead to the checkout
    subprocess.run([programs / "pip", "uninstall", "--quiet", "--yes", "werdykt"], check=True)
    subprocess.run([programs / "pip", "install", "--quiet", "--no-compile", source], check=True)
    werdykt = programs / "werdykt"

    verdict = json.loads(
        subprocess.check_output([werdykt, "analyze", "Ty idioto", "--format", "jsonl"])
    )
    local = subprocess.run(
        [werdykt, "analyze", "a", "--pipeline", "local"],
        capture_output=True,
        text=True,
        check=False,
    )
    (package,) = programs.parent.glob("lib/*/site-packages/werdykt")
    tracked = subprocess.check_output(
        ["git", "ls-tree", "-r", "--name-only", "HEAD"], cwd=ROOT / "werdykt", text=True
    )

    assert [name for name in tracked.splitlines() if not (package / name).is_file()] == []
    assert verdict["label"] == "toxic"
    assert (local.returncode, '"local" extra' in local.stderr) == (2, True)
    with werdykt_server(command=[werdykt], dashboard=True, WERDYKT_HOME=tmp_path) as server:
        reply = httpx.post(f"{server.url}/analyze-batch", json={"texts": ["Ty idioto"]}, timeout=60)
        assert reply.json()["results"][0]["action"] == "hold"
        assert "Traceback" not in server.log
