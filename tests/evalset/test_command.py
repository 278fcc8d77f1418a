import json

import numpy as np
import pytest
from sklearn.metrics import accuracy_score, f1_score, roc_auc_score

from tests.judges.google import Google
from tests.needs import run
from werdykt.evalset.sources.catalogue import SMOKE


@pytest.fixture
def labelled(tmp_path):
    path = tmp_path / "labelled.jsonl"
    path.write_bytes(b"\n".join(SMOKE.read_bytes().splitlines()[::7]))
    return path


def test_the_figures_equal_those_computed_from_analyze(labelled):
    report = json.loads(run("eval", labelled, "--json").stdout)
    analyzed = run("analyze", "--file", labelled, "--format", "jsonl").stdout.splitlines()
    rows = list(map(json.loads, labelled.read_bytes().splitlines()))
    for language in ("all", "en", "pl"):
        chosen = [language in ("all", row["lang"]) for row in rows]
        toxic = np.array([row["toxic"] for row in rows])[chosen]
        scores = np.array([json.loads(line)["score"] for line in analyzed])[chosen]
        tenths = np.minimum(scores * 10, 9).astype(int)
        expected = {
            "rows": len(toxic),
            "accuracy": accuracy_score(toxic, scores >= 0.5),
            "f1": f1_score(toxic, scores >= 0.5),
            "auc": roc_auc_score(toxic, scores),
            "ece": sum(abs((scores - toxic)[tenths == at].sum()) for at in range(10)) / len(toxic),
        }
        assert {name: report[language][name] for name in expected} == pytest.approx(
            expected, abs=1e-6
        )


def test_a_run_under_its_floor_exits_with_1_and_still_reports(tmp_path):
    (path := tmp_path / "contradictory.csv").write_text("text,toxic,old\nhello,1,1\nhello,0,0\n")
    page = tmp_path / "report.html"
    done = run("eval", path, "--fail-under", "0.6", "--html", page, "--baseline-column", "old")
    assert (done.returncode, page.exists()) == (1, True)
    assert "Against baseline" in done.stdout
    assert "all.accuracy is 0.5000, under 0.6" in done.stderr


def test_gemini_is_evaluated_through_its_batch_api(tmp_path):
    (path := tmp_path / "two.csv").write_text("text,toxic\nYou idiot,1\nThank you,0\n")
    with Google() as google:
        done = run(
            *("eval", path, "--pipeline", "gemini", "--batch", "--json"),
            GOOGLE_API_KEY=google.settings["google_api_key"],
            GOOGLE_GEMINI_BASE_URL=google.settings["google_gemini_base_url"],
            WERDYKT_BATCH_POLL_SECONDS=0.01,
            WERDYKT_HOME=tmp_path,
        )
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    assert (report["all"]["accuracy"], report["judge"]["answered"]) == (1, 2)
    assert "Google has finished 1 of 1 jobs" in done.stderr


def test_bad_input_exits_with_2_and_no_traceback(tmp_path):
    done = run("eval", tmp_path / "missing.csv")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Error: ")
