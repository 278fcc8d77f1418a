import pytest

from tests.needs import free_port, need
from werdykt.evalset.sources import prototype


@pytest.fixture(autouse=True)
def _never_the_real_origin(monkeypatch):
    monkeypatch.setattr(prototype, "ORIGIN", f"http://127.0.0.1:{free_port()}")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def report400_dir(data_dir):
    need((data_dir / "report400").is_dir(), "report400/ in WERDYKT_DATA_DIR")
    return data_dir
