"""Fitting the exported model's calibration on validation rows."""

import math
from collections.abc import Sequence
from random import Random
from statistics import fmean

import numpy as np
from sklearn.linear_model import LogisticRegression

from werdykt.evalset.sources.catalogue import TRAFFIC
from werdykt.pipelines.odds import sigmoid
from werdykt.pipelines.reasons import EXCUSES, SURE, TARGETS
from werdykt.pipelines.screens.calibration import Calibration, Curve, toxicity_logit
from werdykt.pipelines.screens.encoder import Encoder
from werdykt.pipelines.uncertainty import Assurance, Sample
from werdykt.text.passage import Passage
from werdykt.training.corpus import Corpus
from werdykt.training.curves import curve, even_weights, seldom_holding, span_rule
from werdykt.training.estimators import labelled_embeddings
from werdykt.training.validation import (
    BY_PEOPLE,
    MOST_ROWS,
    WRITTEN,
    Scored,
    Validation,
    auc,
    score_rows,
    toxicity_figures,
)
from werdykt.verdict import CATEGORIES, Tongue

CURVE_SOURCES: dict[Tongue, tuple[str, ...]] = {
    "en": ("civil_comments",),
    "pl": ("komentarze", TRAFFIC),
}
_CATEGORY_SOURCES = ("civil_comments", "wikipedia", *WRITTEN)
_HEAD_SOURCES = dict.fromkeys(CATEGORIES, _CATEGORY_SOURCES) | {
    # The written rows about groups are mostly trick sentences. Scaled on those, the head finds
    # one in twenty of the attacks that people marked.
    "identity_attack": ("civil_comments", "wikipedia", "dynahate"),
    "sexual_explicit": (*_CATEGORY_SOURCES, "openai_moderation"),
    "severe_toxicity": ("civil_comments",),  # Wikipedia's raters meant something much milder
    "irony": tuple(BY_PEOPLE.values()),  # real comments, whose irony a model labelled
    "disagreement": ("civil_comments",),
    **dict.fromkeys(("self_harm", "spam"), (*BY_PEOPLE.values(), "pl_*", "en_*")),
    **dict.fromkeys(TARGETS, (*BY_PEOPLE.values(), "pl_*", "en_*")),
    **dict.fromkeys(EXCUSES, (*BY_PEOPLE.values(), *WRITTEN, "quotes_*")),
}
_LEAST_AUC = 0.7
_LEAST_IRONY_AUC = 0.8  # against a model's labels, which is about 0.7 against readers'
_LEAST_PRECISION = 0.8  # of a head that a rationale speaks for
_FEWEST_EXAMPLES = 20
_LONG_COMMENTS = 30
_ENSEMBLE_HEADS = 5


def calibrate(
    encoder: Encoder, corpus: Corpus, share: float = 1
) -> tuple[Calibration, Assurance, dict[str, float]]:
    """The calibration, the basis of the guarantees, and the validation rows' figures."""
    scored = score_rows(encoder, corpus, share)
    penalty = _length_penalty(encoder, scored["civil_comments"], share)
    toxicity = {
        language: _score_curve([item for source in sources for item in scored[source]], penalty)
        for language, sources in CURVE_SOURCES.items()
    }
    fine = [toxicity_logit(i.logits, penalty) for i in scored[TRAFFIC] if i.row.toxic is False]
    toxicity["pl"] = seldom_holding(toxicity["pl"], fine)
    heads, figures = _head_curves(scored)
    spans, figures["span F1"] = span_rule(
        [(i.row, i.passage, list(map(sigmoid, i.logits.words))) for i in scored["toxic_spans"]]
    )
    ensemble = _ensemble(encoder, corpus, share)
    calibration = Calibration(
        toxicity=toxicity, heads=heads, length_penalty=penalty, spans=spans, ensemble=ensemble
    )
    figures = toxicity_figures(calibration, scored) | figures
    return calibration, _assurance(calibration, scored), figures


def _head_curves(scored: Validation) -> tuple[dict[str, Curve], dict[str, float]]:
    """A curve for each head that is shown to work, and the figures that show it."""
    curves: dict[str, Curve] = {}
    figures: dict[str, float] = {}
    for head, sources in _HEAD_SOURCES.items():
        items = [item for source in sources for item in scored[source] if _asks(head, item)]
        logits = np.array([item.logits.heads[head] for item in items])
        targets = np.array([item.row.targets[head] for item in items], dtype=float)
        labels = targets >= 0.5
        figures[f"{head} examples"] = examples = int(min(labels.sum(), (~labels).sum()))
        if examples < _FEWEST_EXAMPLES:
            continue
        truth = targets if head == "disagreement" else labels.astype(float)
        fitted = curve(logits, truth, 1 - truth)
        figures[f"{head} AUC"] = area = auc(logits, labels)
        works = area - 0.5 > 2 * math.sqrt(1 / (6 * examples))  # two standard errors from chance
        if head in TARGETS or head in EXCUSES:
            fitted, figures[f"{head} precision"] = _cautious(fitted, logits, labels)
            works = works and figures[f"{head} precision"] >= _LEAST_PRECISION
        if works and area >= (_LEAST_IRONY_AUC if head == "irony" else _LEAST_AUC):
            curves[head] = fitted
    return curves, figures


def _cautious(fitted: Curve, logits: np.ndarray, labels: np.ndarray) -> tuple[Curve, float]:
    """Lowered, a little at most, until what it is sure of is mostly right; and how often it is."""
    for caution in (0, 0.5, 1):
        lowered = fitted._replace(intercept=round(fitted.intercept - caution, 4))
        said = labels[np.array([lowered(logit) >= SURE for logit in logits])]
        if (right := said.sum() / max(len(said), _FEWEST_EXAMPLES / 2)) >= _LEAST_PRECISION:
            break
    return lowered, round(float(right), 3)


def _asks(head: str, item: Scored) -> bool:
    return head in item.row.targets and (head not in EXCUSES or item.logits.rude)


def _score_curve(items: Sequence[Scored], penalty: float) -> Curve:
    logits = np.array([toxicity_logit(item.logits, penalty) for item in items])
    return curve(logits, *even_weights([item.row for item in items]))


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
    embeddings, toxic = labelled_embeddings(encoder, corpus, math.ceil(MOST_ROWS * share), random)
    heads = []
    for _ in range(_ENSEMBLE_HEADS):
        drawn = random.choices(range(len(toxic)), k=len(toxic))
        model = LogisticRegression(C=0.1, class_weight="balanced", max_iter=1000)
        model.fit(embeddings[drawn], toxic[drawn])
        heads.append(np.append(model.coef_, model.intercept_).round(4).tolist())
    return heads


def _assurance(calibration: Calibration, scored: Validation) -> Assurance:
    """From the rows that people labelled: a guarantee should not rest on model-written ones."""

    def scores(source: str) -> list[tuple[float, bool | None]]:
        return [(calibration.score(i.logits, i.row.language), i.row.toxic) for i in scored[source]]

    splits = sorted(
        (estimate, round(item.row.targets["disagreement"], 3))
        for item in scored["civil_comments"]
        if "disagreement" in item.row.targets
        and (estimate := calibration.head(item.logits, "disagreement")) is not None
    )
    return Assurance(
        name="shipped",
        samples={language: sample(scores(source)) for language, source in BY_PEOPLE.items()},
        splits=splits,
    )


def sample(scores: Sequence[tuple[float, bool | None]]) -> Sample:
    toxic, clean = (
        sorted(round(score, 4) for score, label in scores if label is side)
        for side in (True, False)
    )
    return Sample(toxic=toxic, clean=clean)
