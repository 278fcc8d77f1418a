from dataclasses import replace

import pytest

from tests.judges.google import Google
from tests.judges.parts import FixedScreen
from werdykt import Pipeline
from werdykt.pipelines import presets


@pytest.fixture
def google():
    with Google() as stand_in:
        yield stand_in


@pytest.fixture
def load(pipeline, monkeypatch):
    """`Pipeline.load` without loading the built-in model again; a `score` replaces the model."""
    monkeypatch.setattr(presets, "BuiltinScreen", lambda *_: pipeline.screen.screen)

    def load(name, score=None, signs=None, **settings):
        loaded = Pipeline.load(name, **{"screen": "builtin"} | settings)
        return loaded if score is None else replace(loaded, screen=FixedScreen(score, signs or {}))

    return load


@pytest.fixture
def gemini(load, google):
    return lambda **settings: load("gemini", **google.settings | settings)


@pytest.fixture
def pauses(monkeypatch):
    """The pauses between attempts, noted instead of slept."""
    asked = []
    monkeypatch.setattr("tenacity.nap.time", type("Clock", (), {"sleep": asked.append}))
    return asked
