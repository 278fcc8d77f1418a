"""Fitting the exported model's calibration on validation rows, and measuring it there."""

import math
from collections.abc import Sequence
from itertools import product
from random import Random
from statistics import fmean
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from werdykt.evalset.spans import character_f1
from werdykt.learning.corpus import Corpus, Row
from werdykt.pipelines.odds import sigmoid
from werdykt.pipelines.screens.calibration import Calibration, Curve, SpanRule, toxicity_logit
from werdykt.pipelines.screens.encoder import Encoder, Logits
from werdykt.pipelines.spans import marked_words
from werdykt.pipelines.uncertainty import Assurance, Sample, margin
from werdykt.text.passage import Passage
from werdykt.verdict import CATEGORIES, Tongue

# Komentarze alone is narrow (politics) and noisy, so the model-written rows join it.
_SCORE_SOURCES: dict[Tongue, tuple[str, ...]] = {
    "en": ("civil_comments",),
    "pl": ("komentarze", "examples_pl"),
}
_CATEGORY_SOURCES = ("civil_comments", "wikipedia", "examples_en", "examples_pl")
_HEAD_SOURCES = dict.fromkeys(CATEGORIES, _CATEGORY_SOURCES) | {
    "sexual_explicit": (*_CATEGORY_SOURCES, "openai_moderation"),
    "severe_toxicity": ("civil_comments",),  # Wikipedia's raters meant something much milder
    "irony": ("sarcasm",),
    "disagreement": ("civil_comments",),
}
_MOST_ROWS = 1000  # of a source
_FEWEST_EXAMPLES = 20
_LONG_COMMENTS = 30
_ENSEMBLE_HEADS = 5


class Scored(NamedTuple):
    row: Row
    passage: Passage
    logits: Logits


def calibrate(
    encoder: Encoder, corpus: Corpus, share: float = 1
) -> tuple[Calibration, Assurance, dict[str, float]]:
    """The calibration, the basis of the guarantees, and the validation rows' figures."""
    scored = _score(encoder, corpus, share)
    penalty = _length_penalty(encoder, scored["civil_comments"], share)
    toxicity, heads, figures = {}, {}, {}
    for language, sources in _SCORE_SOURCES.items():
        for source in sources:
            figures[f"toxicity AUC, {source}"] = _auc(*_labelled(scored[source], penalty))
        logits, labels = _labelled([item for source in sources for item in scored[source]], penalty)
        toxicity[language] = _curve(logits, labels / labels.mean(), ~labels / (~labels).mean())
    for head, sources in _HEAD_SOURCES.items():
        items = [item for source in sources for item in scored[source] if head in item.row.targets]
        logits = np.array([item.logits.heads[head] for item in items])
        targets = np.array([item.row.targets[head] for item in items], dtype=float)
        labels = targets >= 0.5
        figures[f"{head} examples"] = examples = int(min(labels.sum(), (~labels).sum()))
        if examples >= _FEWEST_EXAMPLES:
            figures[f"{head} AUC"] = auc = _auc(logits, labels)
            if auc - 0.5 > 2 * math.sqrt(1 / (6 * examples)):  # two standard errors from chance
                truth = targets if head == "disagreement" else labels.astype(float)
                heads[head] = _curve(logits, truth, 1 - truth)
    spans, figures["span F1"] = _span_rule(scored["toxic_spans"], toxicity["en"])
    ensemble = _ensemble(encoder, corpus, share)
    calibration = Calibration(
        toxicity=toxicity, heads=heads, length_penalty=penalty, spans=spans, ensemble=ensemble
    )
    return (
        calibration,
        _assurance(calibration, scored),
        figures | _error_detection(calibration, scored),
    )


def _score(encoder: Encoder, corpus: Corpus, share: float) -> dict[str, list[Scored]]:
    scored = {}
    for source in {"toxic_spans"}.union(*_SCORE_SOURCES.values(), *_HEAD_SOURCES.values()):
        rows = corpus.validation[source]
        if source == "wikipedia":
            rows = [row for row in rows if "threat" in row.targets]
        rows = Random(0).sample(rows, min(len(rows), math.ceil(_MOST_ROWS * share)))
        passages = [Passage.of(row.text, row.language) for row in rows]
        scored[source] = list(map(Scored, rows, passages, encoder.encode(passages)))
    return scored


def _labelled(items: Sequence[Scored], penalty: float) -> tuple[np.ndarray, np.ndarray]:
    items = [item for item in items if item.row.toxic is not None]
    logits = np.array([toxicity_logit(item.logits, penalty) for item in items])
    return logits, np.array([item.row.toxic for item in items])


def _auc(logits: np.ndarray, labels: np.ndarray) -> float:
    return round(float(roc_auc_score(labels, logits)), 3)


def _curve(logits: np.ndarray, weight_for: np.ndarray, weight_against: np.ndarray) -> Curve:
    """Each row counts for the label and against it, with these weights."""
    model = LogisticRegression().fit(
        np.tile(logits, 2)[:, None],
        np.repeat([1, 0], len(logits)),
        np.concatenate([weight_for, weight_against]),
    )
    return Curve(round(float(model.coef_[0, 0]), 4), round(float(model.intercept_[0]), 4))


def _span_rule(items: Sequence[Scored], curve: Curve) -> tuple[SpanRule, float]:
    def f1(item: Scored, rule: SpanRule) -> float:
        words = list(map(sigmoid, item.logits.words))
        shown = curve(item.logits.heads["toxicity"]) >= 0.4
        spans = marked_words(item.passage, words, rule.cutoff(words), "screen") if shown else []
        return character_f1([(span.start, span.end) for span in spans], item.row.spans or ())

    rules = (SpanRule(*pair) for pair in product((0.1, 0.15, 0.2, 0.3), (0.4, 0.5, 0.6, 0.7)))
    best, rule = max((fmean(f1(item, rule) for item in items), rule) for rule in rules)
    return rule, round(best, 3)


def _length_penalty(encoder: Encoder, items: Sequence[Scored], share: float) -> float:
    """How fast the worst window of harmless text rises with the log of the number of windows."""
    harmless = [item for item in items if item.row.targets["toxicity"] == 0]
    usual = fmean(item.logits.heads["toxicity"] for item in harmless)
    random = Random(0)
    texts = [
        " ".join(item.row.text for item in random.choices(harmless, k=random.randint(5, 25)))
        for _ in range(math.ceil(_LONG_COMMENTS * share))
    ]
    long = encoder.encode([Passage.of(text, "en") for text in texts])
    rise = sum(logits.heads["toxicity"] - usual for logits in long)
    return round(max(0, rise / max(1, sum(math.log(logits.windows) for logits in long))), 3)


def _ensemble(encoder: Encoder, corpus: Corpus, share: float) -> list[list[float]]:
    random = Random(0)
    rows = [
        r
        for s in ("civil_comments", "komentarze")
        for r in corpus.training[s]
        if r.toxic is not None
    ]
    rows = random.sample(rows, math.ceil(_MOST_ROWS * share))
    encoded = encoder.encode([Passage.of(row.text, row.language) for row in rows])
    heads = []
    for _ in range(_ENSEMBLE_HEADS):
        drawn = random.choices(range(len(rows)), k=len(rows))
        model = LogisticRegression(C=0.1, class_weight="balanced", max_iter=1000)
        model.fit([encoded[at].embedding for at in drawn], [rows[at].toxic for at in drawn])
        heads.append(np.append(model.coef_, model.intercept_).round(4).tolist())
    return heads


def _assurance(calibration: Calibration, scored: dict[str, list[Scored]]) -> Assurance:
    """From the rows that people labelled: a guarantee should not rest on model-written ones."""

    def sample(source: str) -> Sample:
        toxic, clean = (
            sorted(
                round(calibration.score(i.logits, i.row.language), 4)
                for i in scored[source]
                if i.row.toxic is side
            )
            for side in (True, False)
        )
        return Sample(toxic=toxic, clean=clean)

    splits = sorted(
        (estimate, round(item.row.targets["disagreement"], 3))
        for item in scored["civil_comments"]
        if "disagreement" in item.row.targets
        and (estimate := calibration.head(item.logits, "disagreement")) is not None
    )
    return Assurance(
        name="shipped",
        samples={"en": sample("civil_comments"), "pl": sample("komentarze")},
        splits=splits,
    )


def _error_detection(calibration: Calibration, scored: dict[str, list[Scored]]) -> dict[str, float]:
    """Which measure of uncertainty finds the model's mistakes better."""
    items = [
        i for s in ("civil_comments", "komentarze") for i in scored[s] if i.row.toxic is not None
    ]
    scores = [calibration.score(item.logits, item.row.language) for item in items]
    wrong = np.array(
        [(score >= 0.5) != item.row.toxic for score, item in zip(scores, items, strict=True)]
    )
    return {
        "error AUC, margin": _auc(np.array(list(map(margin, scores))), wrong),
        "error AUC, ensemble": _auc(
            np.array([calibration.spread(item.logits) for item in items]), wrong
        ),
    }
