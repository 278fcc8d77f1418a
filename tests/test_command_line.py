import json
import os
import signal
import socket
import subprocess
import sys

import pytest

from tests.needs import eventually, run
from tests.programs import answers, werdykt_server


def results(outcome):
    assert outcome.returncode == 0, outcome.stderr
    return [json.loads(line) for line in outcome.stdout.splitlines()]


def test_arguments_give_the_result_object_and_store_nothing(pipeline, tmp_path):
    texts = ["Ty idioto", "Thanks", ""]
    outcome = run("analyze", *texts, "--format", "jsonl", WERDYKT_HOME=tmp_path)
    assert results(outcome) == [verdict.model_dump() for verdict in pipeline.analyze(texts)]
    assert list(tmp_path.iterdir()) == []


def test_stdin_is_one_comment_a_line():
    outcome = run("analyze", "--format", "jsonl", stdin="Ty idioto, naprawdę\nThanks, really\n")
    assert [result["label"] for result in results(outcome)] == ["toxic", "non-toxic"]


def test_a_bad_row_is_reported_and_costs_no_other(tmp_path):
    (file := tmp_path / "in.jsonl").write_text(
        '{"id": "a", "text": "Thanks"}\n{oops\n{"text": "Hi"}\n'
    )
    outcome = run("analyze", "--file", file, "--format", "jsonl")
    assert [(r["id"], r["label"]) for r in results(outcome)] == [
        ("a", "non-toxic"),
        (None, None),
        (None, "non-toxic"),
    ]
    assert "Row 2" in outcome.stderr


def test_the_column_is_named_with_a_sample_and_rows_keep_their_numbers(tmp_path):
    (file := tmp_path / "in.csv").write_text(
        "Report\nbody;comments\nYou \x1b[2Jidiot;3\n\nThanks;0"
    )
    outcome = run("analyze", "--file", file, "--format", "jsonl")
    assert [result["source_row"] for result in results(outcome)] == [3, 5]
    assert outcome.stderr.splitlines() == [
        'Reading 2 rows from the column "body". The first is: "You \ufffd[2Jidiot"',
        "Left out: rows above the header.",
    ]


def test_a_terminal_gets_our_colours_but_not_the_comments():
    shown = run(
        "analyze", "You idiot \x1b]0;title\x07 [bold]", FORCE_COLOR=1, TERM="xterm", NO_COLOR=""
    ).stdout
    assert "\x1b[1;4;31m" in shown
    assert "\x1b]" not in shown
    assert "bold" in shown


@pytest.mark.parametrize(
    ("arguments", "environment", "cause"),
    [
        (["analyze", "--file", "missing.txt"], {}, "missing.txt"),
        (["analyze", "a", "--pipeline", "cloud"], {}, "builtin"),
        (["analyze", "a"], {"WERDYKT_THRESHOLD": "high"}, "WERDYKT_THRESHOLD"),
        (["analyze", "a", "--batch"], {}, "Gemini"),
        (["train", "--data-dir", "missing"], {}, "WERDYKT_DATA_DIR"),
        (["keys", "list"], {"WERDYKT_DATABASE_URL": "mysql://u:secret@db/x"}, "postgresql://"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(arguments, environment, cause):
    outcome = run(*arguments, **environment)
    assert (outcome.returncode, outcome.stdout) == (2, "")
    assert cause in outcome.stderr
    assert "Traceback" not in outcome.stderr
    assert "secret" not in outcome.stderr


@pytest.mark.parametrize(
    ("module", "heavy"), [("cli", {"pydantic", "httpx"}), ("client", {"fastapi"})]
)
def test_light_modules_stay_light(module, heavy):
    code = f"import sys, werdykt.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not (heavy | {"onnxruntime", "numpy", "sqlalchemy", "torch"}) & set(loaded)


def test_a_busy_port_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = run("serve", "--no-dashboard", "--port", port := taken.getsockname()[1])
    assert outcome.returncode == 2
    assert f"port {port}" in outcome.stderr


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_dashboard_ends_with_the_server(stop, tmp_path):
    with werdykt_server(dashboard=True, WERDYKT_HOME=tmp_path) as server:
        os.kill(server.process.pid, stop)
        assert server.process.wait(60) == (0 if stop == signal.SIGINT else -stop)
        eventually(lambda: not answers(server.dashboard))
        assert "Traceback" not in server.log


def test_the_benchmark_runs():
    outcome = run("bench", "memory", "http", "store", "busy", "--size", "0.002", "--json")
    figures = json.loads(outcome.stdout)
    alone, with_reader = figures["memory"].values()
    assert 50 < alone < with_reader < 2000
    assert figures["store"]["cases waiting"] > 0
    assert figures["http"]["comments a second, one a request, 8 clients"] > 0


def test_the_benchmark_times_the_default_settings_on_real_traffic(data_dir):
    arguments = "bench", "speed", "--size", "0.01", "--json", "--data-dir", data_dir
    figures = json.loads(run(*arguments, HF_HUB_OFFLINE=1).stdout)["speed"]
    assert figures["comments a second, built-in, in process"] > 0
    assert figures["comments a second, default settings, on traffic_pl"] > 0
    stored = [name for name in figures if name.startswith("comments") and "stored" in name]
    assert len(stored) == 3
    assert figures["% read by the second reader, on traffic_pl"] < 50
