import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from tests.evalset.staged import staged
from werdykt.errors import WerdyktError
from werdykt.evalset.evaluate import evaluate
from werdykt.evalset.sources import prototype
from werdykt.settings import Settings

CSV = "text,bin_toxicity,lang,toxicity,pred_toxicity\nyou fool,1,eng,0.8,0.9\ncześć,0,pl,,0.1\n"


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The one file of a stand-in for the authors' repository."""
    (path := tmp_path / "origin" / "data" / "rows.csv").parent.mkdir(parents=True)
    path.write_bytes(CSV.encode())
    file = prototype.Published("data", path.name, hashlib.sha256(CSV.encode()).hexdigest())
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "origin")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        monkeypatch.setattr(prototype, "ORIGIN", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(prototype, "COMMENTS", file)
        monkeypatch.setattr(prototype, "ANSWERS", {"gemini": file})
        yield path
        server.shutdown()


@pytest.fixture
def settings(tmp_path):
    return Settings.read(home=tmp_path / "home", data_dir=tmp_path / "empty")


def test_a_download_is_cached(served, settings):
    first = prototype.read_report400(settings)
    served.unlink()
    assert prototype.read_report400(settings) == first
    assert [(e.language, e.rater_share) for e in first.examples] == [("en", 0.8), ("pl", None)]


def test_a_damaged_cache_is_downloaded_again(served, settings):
    first = prototype.read_report400(settings)
    next(settings.home.rglob("rows.csv")).write_text(CSV[:30])
    assert prototype.read_report400(settings) == first


def test_a_changed_file_is_refused_and_not_kept(served, settings):
    served.write_text("something else")
    with pytest.raises(WerdyktError, match="sha256"):
        prototype.read_report400(settings)
    assert not settings.home.exists()


def test_a_missing_file_names_the_status(served, settings):
    served.unlink()
    with pytest.raises(WerdyktError, match="404"):
        prototype.read_report400(settings)


def test_without_a_connection_the_offline_set_is_offered(settings):
    with pytest.raises(WerdyktError, match="werdykt eval smoke"):
        prototype.read_report400(settings)


def test_the_stored_answers_reproduce_the_prototypes_figures(report400_dir):
    dataset = prototype.read_report400(Settings.read(data_dir=report400_dir))
    comparisons = evaluate(dataset, staged()[1]).comparisons
    found = {
        (peer, language): (c.rows, round(c.accuracy.theirs, 3), round(c.auc.theirs, 3))
        for peer, languages in comparisons.items()
        for language, c in languages.items()
    }
    assert found == {
        ("gemini", "all"): (399, 0.802, 0.882),
        ("gemini", "en"): (200, 0.750, 0.873),
        ("gemini", "pl"): (199, 0.854, 0.927),
        ("toxic-bert", "all"): (200, 0.785, 0.937),
    }


def test_the_pinned_digests_are_those_of_the_real_files(report400_dir):
    for file in (prototype.COMMENTS, *prototype.ANSWERS.values()):
        content = (report400_dir / "report400" / file.name).read_bytes()
        assert hashlib.sha256(content).hexdigest() == file.sha256
