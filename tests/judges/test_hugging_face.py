"""Classifiers run by the real `transformers`: published ones, and small ones made here."""

import json
from pathlib import Path

import pytest

from tests.judges import hub
from tests.judges.hub import SENTIMENT, downloaded, library
from tests.judges.loopback import Response, StandIn
from tests.judges.parts import INSULT, POLISH_INSULT, THANKS
from tests.needs import run
from werdykt import WerdyktError
from werdykt.evalset.dataset import key_of
from werdykt.evalset.sources.prototype import read_report400
from werdykt.pipelines.odds import sigmoid
from werdykt.settings import Settings

TOXIC_BERT = {  # its labels in its order, with logits that tell them apart
    "toxic": 2.0,
    "severe_toxic": -3.0,
    "obscene": 1.0,
    "threat": -2.0,
    "insult": 1.5,
    "identity_hate": -1.0,
}
BIELIK_GUARD = {"self-harm": 3.0, "hate": -1.0, "vulgar": 1.0, "sex": -2.0, "crime": 4.0}
VOCABULARY = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "you", "are", "a", "stupid", "idiot"]


@pytest.fixture
def save(tmp_path):
    """A BERT laid out as toxic-bert is, with no tokenizer.json, that always gives these logits."""
    torch, transformers = library("torch"), library("transformers")

    def save(logits, problem_type=None, kind="BertForSequenceClassification"):
        config = transformers.BertConfig(
            vocab_size=len(VOCABULARY),
            hidden_size=8,
            intermediate_size=8,
            num_hidden_layers=1,
            num_attention_heads=1,
            max_position_embeddings=64,
            id2label=dict(enumerate(logits)),
            problem_type=problem_type,
        )
        model = getattr(transformers, kind)(config)
        if classifier := getattr(model, "classifier", None):
            classifier.weight.data.zero_()
            classifier.bias.data = torch.tensor(list(logits.values()))
        model.save_pretrained(tmp_path)
        (tmp_path / "vocab.txt").write_text("\n".join(VOCABULARY))
        return str(tmp_path)

    return save


@pytest.fixture
def sentiment(load):
    library("transformers")
    downloaded(SENTIMENT)
    return load("local", screen=SENTIMENT, judge="none")


def test_a_published_classifier_scores_as_its_own_pipeline_does(sentiment):
    texts = [f"{THANKS}, it was a real pleasure to read", INSULT, "It is a film"]
    reference = library("transformers").pipeline("text-classification", downloaded(SENTIMENT))
    expected = [
        next(output["score"] for output in outputs if output["label"] == "NEGATIVE")
        for outputs in reference(texts, top_k=None)
    ]
    verdicts = sentiment.analyze(texts)
    assert [verdict.score for verdict in verdicts] == pytest.approx(expected, abs=1e-3)
    assert {verdict.models.screen for verdict in verdicts} == {SENTIMENT}
    assert verdicts[1].categories.assessed() == {}


def test_the_local_preset_scores_as_toxic_bert_did_for_the_prototype(load, data_dir):
    library("transformers")
    downloaded(hub.TOXIC_BERT)
    dataset = read_report400(Settings.read(data_dir=data_dir))
    english = [row.comment.text for row in dataset.examples if row.language == "en"]
    texts = [text for text in english if len(text) < 100 and text.isascii()][::4]
    verdicts = load("local", screen=None, judge="none").analyze(texts)
    stored = [dataset.peers["toxic-bert"].scores[key_of(text)] for text in texts]
    assert [verdict.score for verdict in verdicts] == pytest.approx(stored, abs=0.01)
    assert min(stored) < 0.5 < max(stored)


def test_the_end_of_a_long_comment_is_read(sentiment):
    praise = "What a wonderful article. " * 105
    kind, unkind = sentiment.analyze([praise, praise + "It is awful, stupid rubbish. " * 50])
    assert kind.score < 0.1 < 0.9 < unkind.score


def test_a_cached_model_starts_without_the_network():
    library("transformers")
    downloaded(SENTIMENT)
    with StandIn(usual=Response({}, 503)) as stand_in:
        settings = {"WERDYKT_SCREEN": SENTIMENT, "HF_ENDPOINT": stand_in.url}
        result = run("analyze", INSULT, "--format", "jsonl", **settings)
    assert json.loads(result.stdout)["models"]["screen"] == SENTIMENT
    assert (result.stderr, stand_in.requests) == ("", [])


@pytest.mark.parametrize("problem_type", ["multi_label_classification", None])
@pytest.mark.parametrize("order", [list, reversed])
def test_toxic_berts_six_labels_are_found_by_name_and_take_a_sigmoid(
    load, save, problem_type, order
):
    folder = save(dict(order(TOXIC_BERT.items())), problem_type)
    (verdict,) = load("builtin", screen=folder).analyze([INSULT])
    scores = {label: round(sigmoid(logit), 4) for label, logit in TOXIC_BERT.items()}
    assert verdict.score == scores["toxic"]
    assert verdict.categories.model_dump() == {
        "insult": scores["insult"],
        "obscene": scores["obscene"],
        "threat": scores["threat"],
        "identity_attack": scores["identity_hate"],
        "severe_toxicity": scores["severe_toxic"],
        "sexual_explicit": None,
    }


@pytest.mark.parametrize(
    "logits",
    [{"non-toxic": 3.0, "toxic": 4.0}, {"LABEL_0": 3.0, "LABEL_1": 4.0}, {"LABEL_0": 1.0}],
)
def test_two_classes_take_a_softmax_and_one_output_a_sigmoid(load, save, logits):
    assert load("builtin", screen=save(logits)).analyze([INSULT])[0].score == 0.7311


def test_polish_and_spans_stay_with_the_built_in_screen(load, save, pipeline):
    folder = save(TOXIC_BERT)
    mixed = load("builtin", screen=folder)
    english, long = mixed.analyze([INSULT, f"{INSULT} [SEP] " * 200])
    assert english.models.screen == long.models.screen == folder
    assert english.models.second_reader is None
    assert english.spans == load("builtin", second_reader="off").analyze([INSULT])[0].spans
    assert mixed.analyze([POLISH_INSULT]) == pipeline.analyze([POLISH_INSULT])


@pytest.mark.parametrize("problem_type", [None, "single_label_classification"])
@pytest.mark.parametrize("highest", ["hate", "vulgar", "sex"])
def test_bielik_guards_labels_take_a_sigmoid_and_the_worst_abuse_is_the_score(
    load, save, problem_type, highest
):
    logits = BIELIK_GUARD | {highest: 2.0}
    folder = save({label.upper(): logit for label, logit in logits.items()}, problem_type)
    (verdict,) = load("builtin", screen_pl=folder).analyze([POLISH_INSULT])
    assert (verdict.models.screen, verdict.score) == (folder, 0.8808)
    assert [verdict.categories.obscene, verdict.categories.sexual_explicit] == [
        round(sigmoid(logits[label]), 4) for label in ("vulgar", "sex")
    ]


def test_a_polish_screen_leaves_english_and_threats_to_the_built_in_one(load, save, pipeline):
    mixed, threat = load("builtin", screen_pl=save(BIELIK_GUARD)), "Znajdę cię i zabiję"
    assert mixed.analyze([INSULT]) == pipeline.analyze([INSULT])
    (alone,) = load("builtin", second_reader="off").analyze([threat])
    assert mixed.analyze([threat])[0].categories.threat == alone.categories.threat > 0.5


def test_each_language_can_have_its_own_classifier(load, save):
    folder = save(BIELIK_GUARD)
    both = load("builtin", screen=downloaded(SENTIMENT), screen_pl=folder)
    screens = [verdict.models.screen for verdict in both.analyze([POLISH_INSULT, INSULT])]
    assert screens == [folder, downloaded(SENTIMENT)]


def test_a_bad_polish_screen_names_its_own_setting(load, save):
    with pytest.raises(WerdyktError, match="WERDYKT_SCREEN_PL"):
        load("builtin", screen_pl=save({"sport": 0.0, "politics": 0.0}))


def test_a_classifier_of_something_else_is_refused(load, save):
    with pytest.raises(WerdyktError, match=r"\(sport, politics\) means toxic"):
        load("builtin", screen=save({"sport": 0.0, "politics": 0.0}))


def test_a_model_without_a_trained_head_is_refused(load, save):
    with pytest.raises(WerdyktError, match="not a trained classifier"):
        load("builtin", screen=save(TOXIC_BERT, kind="BertModel"))


@pytest.mark.parametrize(
    ("file", "damage"),
    [
        ("vocab.txt", Path.unlink),
        ("model.safetensors", Path.unlink),
        ("model.safetensors", lambda path: path.write_bytes(path.read_bytes()[:100])),
        ("config.json", lambda path: path.write_text("{")),
    ],
)
def test_an_incomplete_folder_is_refused_with_a_remedy(load, save, file, damage):
    folder = save(TOXIC_BERT)
    damage(Path(folder, file))
    with pytest.raises(WerdyktError, match="WERDYKT_SCREEN=builtin"):
        load("builtin", screen=folder)
