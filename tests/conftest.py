import os
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import settings

from tests.needs import need
from werdykt import Pipeline
from werdykt.learning.simulate import RememberingScreen
from werdykt.pipelines.screens.second_reader import reading_all

settings.register_profile("quick", derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

_OF_THE_TESTS = ("WERDYKT_TEST_", "WERDYKT_DATA_DIR")
_OF_THE_USER = ("WERDYKT_", "GOOGLE_", "GEMINI_", "OLLAMA_")


@pytest.fixture(scope="session", autouse=True)
def _own_settings(tmp_path_factory):
    """No test sees the developer's settings, keys, .env or database."""
    folder = tmp_path_factory.mktemp("session")
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(_OF_THE_USER) and not name.startswith(_OF_THE_TESTS):
                patch.delenv(name)
        if data := os.environ.get("WERDYKT_DATA_DIR"):
            patch.setenv("WERDYKT_DATA_DIR", str(Path(data).resolve()))
        patch.setenv("WERDYKT_HOME", str(folder / "home"))
        patch.chdir(folder)
        yield


@pytest.fixture(scope="session")
def pipeline(_own_settings):
    return Pipeline.load("builtin")


@pytest.fixture(scope="session")
def remembering(pipeline):
    """For tests that learn: each time, that reads the same 560 anchors and guards."""
    return replace(pipeline, screen=RememberingScreen(reading_all(pipeline.screen)))


@pytest.fixture(scope="session")
def data_dir(_own_settings):
    folder = Path(os.environ.get("WERDYKT_DATA_DIR", "missing"))
    need((folder / "test").is_dir(), "the labelled data: set WERDYKT_DATA_DIR")
    return folder
