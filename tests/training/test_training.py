"""A real but tiny training run, from the real base model."""

import json
import math
from importlib.util import find_spec

import pytest

from tests.needs import need
from werdykt import Pipeline, WerdyktError
from werdykt.training.corpus import read_corpus
from werdykt.training.recipe import Recipe

TINY = Recipe(epochs=1, share=0.01, layers=2, skimming=1, vocabulary=8000)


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
    from werdykt.pipelines.screens.tokens import HEADS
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
    tokens = tokenise(passage.normalised)
    assert len(tokens.ids) > 2 * TINY.closely_read
    expected = network(*torch.tensor(tokens.window(slice(None)))[:, None])
    (exported,) = Encoder(tmp_path / "model").encode([passage])
    heads, first_word = expected.heads[0].tolist(), expected.spans[0, 1:][: tokens.owners.count(0)]
    assert [exported.heads[head] for head in HEADS] == pytest.approx(heads, abs=0.1)
    assert exported.words[0] == pytest.approx(first_word.mean().item(), abs=0.1)
    (verdict,) = Pipeline.load(screen=str(tmp_path / "model")).analyze(["Ty idioto 你好"])
    assert math.isfinite(verdict.score)


def test_a_file_that_is_no_export_is_named(data_dir, tmp_path):
    from werdykt.training.corpus import _hard_cases

    (file := tmp_path / "cases.jsonl").write_text('{"text": "a"}')
    with pytest.raises(WerdyktError, match="Line 1"):
        list(_hard_cases(file))
