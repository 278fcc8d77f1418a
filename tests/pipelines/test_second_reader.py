"""The second reader, with the real models: when it reads, and what it may change."""

import shutil
from dataclasses import replace

import pytest

from werdykt import Pipeline
from werdykt.pipelines.screens.builtin import SHIPPED
from werdykt.pipelines.screens.second_reader import SHIPPED_READER, SecondReader

KIND, RUDE = "Dziękuję za ciekawy artykuł.", "Zamknij się wreszcie, ty stary durniu."
CALM = "Bilety kupimy w automatach przy wejściu, a plan wystawy wisi obok szatni. "


def with_reader_in(folder, pipeline):
    return replace(pipeline, screen=replace(pipeline.screen, reader=SecondReader(folder)))


@pytest.mark.parametrize(
    ("setting", "usually", "in_depth"),
    [
        ("flagged", [False, True], [True, True]),
        ("disputes", [False, False], [True, True]),
        ("off", [False, False], [False, False]),
    ],
)
def test_the_setting_says_what_it_reads(setting, usually, in_depth):
    pipeline = Pipeline.load(second_reader=setting)
    for deep, expected in ((False, usually), (True, in_depth)):
        verdicts = pipeline.analyze([KIND, RUDE], deep=deep)
        assert [bool(verdict.models.second_reader) for verdict in verdicts] == expected
        assert [verdict.action for verdict in verdicts] == ["publish", "hold"]


def test_a_deep_analysis_has_a_score_of_its_own(pipeline):
    text = "Artykuł ciekawy, choć trochę za długi."
    (usual,), (deep,) = pipeline.analyze([text]), pipeline.analyze([text], deep=True)
    assert deep.score != usual.score


def test_it_is_loaded_at_first_need_and_its_failure_holds_the_comment(pipeline, tmp_path):
    shutil.copytree(SHIPPED_READER, tmp_path, dirs_exist_ok=True)
    (tmp_path / "encoder.onnx.gz").write_bytes(b"damaged")

    kind, rude = with_reader_in(tmp_path, pipeline).analyze([KIND, RUDE])

    assert (kind.action, kind.error) == ("publish", None)
    assert (rude.action, rude.label, rude.error.code) == ("hold", None, "screen_failed")


def test_of_a_long_comment_it_reads_the_part_with_the_abuse(pipeline):
    (verdict,) = pipeline.analyze([CALM * 100 + RUDE + " " + CALM * 100])
    assert verdict.models.second_reader
    assert verdict.label == "toxic"
    assert "durniu" in " ".join(span.text for span in verdict.spans)


@pytest.mark.parametrize(
    "disguised", ["Ty 1d10t0", "Ty i d i o t o", "Ty idi\u200boto", "Ty IDIOTO"]
)
def test_a_disguise_gets_past_it_no_more_than_past_the_screen(pipeline, disguised):
    plain, hidden = pipeline.analyze(
        [{"text": t, "language": "pl"} for t in ("Ty idioto", disguised)]
    )
    assert hidden.score == plain.score


def test_the_shipped_weights_keep_within_their_limits():
    screen, reader = (
        sum(file.stat().st_size for file in folder.iterdir())
        for folder in (SHIPPED, SHIPPED_READER)
    )
    assert reader <= 65e6
    assert screen + reader < 100e6


def test_the_shipped_pair_was_calibrated_together(pipeline):
    (verdict,) = pipeline.analyze([RUDE])
    assert verdict.models.screen in (SHIPPED_READER / "pairing.json").read_text()
