"""Fitting the exported model's calibration on validation rows."""

import math
from collections.abc import Sequence
from itertools import product
from random import Random
from statistics import fmean

import numpy as np
from sklearn.linear_model import LogisticRegression

from werdykt.evalset.spans import character_f1
from werdykt.pipelines.odds import sigmoid
from werdykt.pipelines.screens.calibration import Calibration, Curve, SpanRule, toxicity_logit
from werdykt.pipelines.screens.encoder import Encoder
from werdykt.pipelines.spans import marked_words
from werdykt.pipelines.uncertainty import Assurance, Sample
from werdykt.text.passage import Passage
from werdykt.training.corpus import Corpus
from werdykt.training.validation import (
    BY_PEOPLE,
    MOST_ROWS,
    WRITTEN,
    Scored,
    auc,
    error_detection,
    score_rows,
    toxicity_figures,
)
from werdykt.verdict import CATEGORIES, Tongue

# Komentarze alone is narrow (politics) and noisy, so the model-written rows join it.
_CURVE_SOURCES: dict[Tongue, tuple[str, ...]] = {
    "en": ("civil_comments",),
    "pl": ("komentarze", "examples_pl"),
}
_CATEGORY_SOURCES = ("civil_comments", "wikipedia", *WRITTEN)
_HEAD_SOURCES = dict.fromkeys(CATEGORIES, _CATEGORY_SOURCES) | {
    # The written rows about groups are mostly trick sentences. Scaled on those, the head finds
    # one in twenty of the attacks that people marked.
    "identity_attack": ("civil_comments", "wikipedia"),
    "sexual_explicit": (*_CATEGORY_SOURCES, "openai_moderation"),
    "severe_toxicity": ("civil_comments",),  # Wikipedia's raters meant something much milder
    "irony": ("sarcasm",),
    "disagreement": ("civil_comments",),
}
_FEWEST_EXAMPLES = 20
_LONG_COMMENTS = 30
_ENSEMBLE_HEADS = 5


def calibrate(
    encoder: Encoder, corpus: Corpus, share: float = 1
) -> tuple[Calibration, Assurance, dict[str, float]]:
    """The calibration, the basis of the guarantees, and the validation rows' figures."""
    sources = {"toxic_spans"}.union(BY_PEOPLE.values(), *_HEAD_SOURCES.values())
    scored = score_rows(encoder, corpus, sources, share)
    penalty = _length_penalty(encoder, scored["civil_comments"], share)
    toxicity = {
        language: _score_curve([item for source in sources for item in scored[source]], penalty)
        for language, sources in _CURVE_SOURCES.items()
    }
    heads, figures = _head_curves(scored)
    spans, figures["span F1"] = _span_rule(scored["toxic_spans"], toxicity["en"])
    ensemble = _ensemble(encoder, corpus, share)
    calibration = Calibration(
        toxicity=toxicity, heads=heads, length_penalty=penalty, spans=spans, ensemble=ensemble
    )
    figures = toxicity_figures(calibration, scored) | figures | error_detection(calibration, scored)
    return calibration, _assurance(calibration, scored), figures


def _head_curves(scored: dict[str, list[Scored]]) -> tuple[dict[str, Curve], dict[str, float]]:
    """A curve for each head that is shown to work, and the figures that show it."""
    curves: dict[str, Curve] = {}
    figures: dict[str, float] = {}
    for head, sources in _HEAD_SOURCES.items():
        items = [item for source in sources for item in scored[source] if head in item.row.targets]
        logits = np.array([item.logits.heads[head] for item in items])
        targets = np.array([item.row.targets[head] for item in items], dtype=float)
        labels = targets >= 0.5
        figures[f"{head} examples"] = examples = int(min(labels.sum(), (~labels).sum()))
        if examples >= _FEWEST_EXAMPLES:
            figures[f"{head} AUC"] = area = auc(logits, labels)
            if area - 0.5 > 2 * math.sqrt(1 / (6 * examples)):  # two standard errors from chance
                truth = targets if head == "disagreement" else labels.astype(float)
                curves[head] = _curve(logits, truth, 1 - truth)
    return curves, figures


def _score_curve(items: Sequence[Scored], penalty: float) -> Curve:
    """Both sides weigh alike. A spiteful comment, which has no label, is half on each."""
    logits = np.array([toxicity_logit(item.logits, penalty) for item in items])
    toxic = np.array([0.5 if item.row.toxic is None else item.row.toxic for item in items], float)
    return _curve(logits, toxic / toxic.mean(), (1 - toxic) / (1 - toxic).mean())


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

    rules = (SpanRule(*pair) for pair in product((0.1, 0.15, 0.2, 0.3), (0.5, 0.6, 0.7, 0.8, 0.9)))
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
    rows = [r for s in BY_PEOPLE.values() for r in corpus.training[s] if r.toxic is not None]
    rows = random.sample(rows, math.ceil(MOST_ROWS * share))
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
        samples={language: sample(source) for language, source in BY_PEOPLE.items()},
        splits=splits,
    )
