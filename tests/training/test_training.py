"""A real but tiny training run, from the real base model."""

import json
import math
import shutil
from importlib.util import find_spec

import pytest

from tests.needs import need
from werdykt import Pipeline, WerdyktError
from werdykt.pipelines.screens.builtin import SHIPPED
from werdykt.pipelines.screens.estimators import ESTIMATORS
from werdykt.training.corpus import read_corpus
from werdykt.training.mix import Mix
from werdykt.training.recipe import RECIPES, Recipe
from werdykt.training.row import HEADS, Row

MIX = {"civil_comments": 5000, "pl_*": 20_000, "name_calling_pl": 2000, "goemotions": 2000}
TINY = Recipe(
    epochs=1, share=0.01, layers=2, skimming=1, vocabulary=8000, mix=MIX, taught=("goemotions",)
)


class InterruptError(Exception):
    pass


@pytest.fixture(scope="module")
def corpus(data_dir, tmp_path_factory):
    need(find_spec("torch") and find_spec("onnx"), 'the "train" extra')
    hard = tmp_path_factory.mktemp("hard") / "cases.jsonl"
    cases = [
        {"text": "Ty zorblacie", "lang": "pl", "toxic": 1},
        {"text": "?", "lang": None, "toxic": None},
    ]
    hard.write_text("\n".join(map(json.dumps, cases)))
    return read_corpus(data_dir, hard)


def test_no_validation_text_is_trained_on_and_settled_hard_cases_are(corpus):
    training, validation = (
        {row.text for rows in side.values() for row in rows}
        for side in (corpus.training, corpus.validation)
    )
    assert not training & validation
    assert [row.text for row in corpus.training["hard_cases"]] == ["Ty zorblacie"]


def test_an_interrupted_run_resumes_to_the_same_usable_model(corpus, tmp_path, monkeypatch):
    import torch

    from werdykt.pipelines.screens.encoder import Encoder
    from werdykt.text.passage import Passage
    from werdykt.training.train import fit, train

    def interrupt(done, _total, _loss):
        if done == 5:
            raise InterruptError

    monkeypatch.setattr("werdykt.training.train._STEPS_A_CHECKPOINT", 4)
    network, tokenise = fit(corpus, TINY, tmp_path / "unbroken.pt", lambda *_: None)
    with pytest.raises(InterruptError):
        train(corpus, TINY, tmp_path, interrupt)
    steps = []
    train(corpus, TINY, tmp_path, lambda done, *_: steps.append(done))

    assert steps[0] == 5
    resumed, unbroken = (
        torch.load(tmp_path / name)["network"] for name in ("checkpoint.pt", "unbroken.pt")
    )
    assert all(
        torch.allclose(resumed[name], weights, atol=1e-5) for name, weights in unbroken.items()
    )
    passage = Passage.of("Bilety kupimy w automatach przy wejściu. " * 8 + "Ty idioto")
    tokens = tokenise(passage)
    assert len(tokens.ids) > 2 * TINY.closely_read
    expected = network(*torch.tensor(tokens.window(slice(None)))[:, None])
    (exported,) = Encoder(tmp_path / "model").encode([passage])
    heads, first_word = expected.heads[0].tolist(), expected.spans[0, 1:][: tokens.owners.count(0)]
    assert [exported.heads[head] for head in HEADS] == pytest.approx(heads, abs=0.1)
    assert exported.words[0] == pytest.approx(first_word.mean().item(), abs=0.1)
    pipeline = Pipeline.load(screen=str(tmp_path / "model"))
    assert math.isfinite(pipeline.analyze(["Ty idioto 你好"])[0].score)
    (reading,) = pipeline.screen.read([passage])
    assert all(0 <= reading.uncertainty(name) <= 1 for name in ESTIMATORS)


def test_a_run_can_be_blended_with_its_forebear(corpus, tmp_path):
    import torch

    from werdykt.training.train import fit

    recipe = Recipe(epochs=1, share=0.01, mix={"pl_*": 6400}, kept=1)

    def heads(**changes):
        checkpoint = tmp_path / f"{changes['blended']}.pt"
        network, _ = fit(
            corpus, recipe.but(**changes), checkpoint, lambda *_: None, SHIPPED, [SHIPPED]
        )
        return network.heads.weight

    trained, between, forebear = (heads(blended=share) for share in (0, 0.25, 1))

    assert not torch.allclose(trained, forebear, atol=1e-5)
    assert torch.allclose(between, 0.75 * trained + 0.25 * forebear, atol=1e-5)
    with pytest.raises(WerdyktError, match="--teacher"):
        fit(corpus, recipe.but(blended=0.25), tmp_path / "alone.pt", lambda *_: None, SHIPPED)


def test_the_data_has_every_part_of_every_recipe(corpus):
    recipes = [Recipe.read(path.stem) for path in RECIPES.iterdir()]
    assert len(recipes) > 1
    for recipe in recipes:
        assert Mix(corpus, recipe).lacking() == []
        assert set(recipe.taught) <= set(recipe.mix)


def test_a_recipe_that_cannot_be_used_says_why(tmp_path):
    (misspelt := tmp_path / "own.toml").write_text("epocs = 2\n[mix]")
    with pytest.raises(WerdyktError, match="epocs"):
        Recipe.read(str(misspelt))
    with pytest.raises(WerdyktError, match="one of: reader-1"):
        Recipe.read("reeder")


def test_a_teacher_labels_what_is_unlabelled_and_only_tempers_a_label():
    from werdykt.training.teachers import taught

    rows = [Row("Ty idioto", "pl"), Row("Ty idioto", "pl", False, {"toxicity": 0}, ())]
    unlabelled, labelled = taught(rows, [SHIPPED])

    assert unlabelled.targets["toxicity"] > 0.9
    assert unlabelled.marks[1] > max(unlabelled.marks[0], 0.9)
    assert labelled.targets["toxicity"] == unlabelled.targets["toxicity"] / 2
    assert labelled.marks is None


def test_a_model_folder_that_does_not_name_its_heads_has_the_first_releases(corpus, tmp_path):
    import onnx

    shutil.copytree(SHIPPED, tmp_path, dirs_exist_ok=True)
    model = onnx.load(tmp_path / "encoder.onnx")
    del model.metadata_props[:]
    onnx.save(model, tmp_path / "encoder.onnx")
    calibration = json.loads((tmp_path / "calibration.json").read_text())
    calibration["heads"] = {name: calibration["heads"][name] for name in ("insult", "threat")}
    (tmp_path / "calibration.json").write_text(json.dumps(calibration))

    (verdict,) = Pipeline.load(screen=str(tmp_path), second_reader="off").analyze(["Ty idioto"])

    assert (verdict.action, verdict.categories.likely()) == ("hold", ["insult"])
    assert verdict.signals.self_harm is None


def test_a_file_that_is_no_export_is_named(data_dir, tmp_path):
    from werdykt.training.corpus import _hard_cases

    (file := tmp_path / "cases.jsonl").write_text('{"text": "a"}')
    with pytest.raises(WerdyktError, match="Line 1"):
        list(_hard_cases(file))
