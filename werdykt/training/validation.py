"""The validation rows as the exported model reads them, and what they say of its quality."""

import math
from collections.abc import Iterable, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import roc_auc_score

from werdykt.pipelines.screens.calibration import Calibration
from werdykt.pipelines.screens.encoder import Encoder, Logits
from werdykt.pipelines.uncertainty import margin
from werdykt.text.passage import Passage
from werdykt.training.corpus import Corpus
from werdykt.training.row import Row
from werdykt.verdict import Tongue

BY_PEOPLE: dict[Tongue, str] = {"en": "civil_comments", "pl": "komentarze"}
WRITTEN = ("examples_en", "examples_pl", "groups_en", "groups_pl", "insults_en", "insults_pl")
MOST_ROWS = 1000  # of a source


class Scored(NamedTuple):
    row: Row
    passage: Passage
    logits: Logits


def score_rows(
    encoder: Encoder, corpus: Corpus, sources: Iterable[str], share: float
) -> dict[str, list[Scored]]:
    scored = {}
    for source in sources:
        rows = corpus.validation[source]
        if source == "wikipedia":  # only some have categories
            rows = [row for row in rows if "threat" in row.targets]
        rows = Random(0).sample(rows, min(len(rows), math.ceil(MOST_ROWS * share)))
        passages = [Passage.of(row.text, row.language) for row in rows]
        scored[source] = list(map(Scored, rows, passages, encoder.encode(passages)))
    return scored


def auc(scores: ArrayLike, labels: ArrayLike) -> float:
    return round(float(roc_auc_score(labels, scores)), 3)


def toxicity_figures(calibration: Calibration, scored: dict[str, list[Scored]]) -> dict[str, float]:
    return {
        f"toxicity AUC, {source}": auc(*_scores_and_labels(calibration, scored[source]))
        for source in (*BY_PEOPLE.values(), *WRITTEN)
    }


def error_detection(calibration: Calibration, scored: dict[str, list[Scored]]) -> dict[str, float]:
    """Which measure of uncertainty finds the model's mistakes better."""
    items = [i for s in BY_PEOPLE.values() for i in scored[s] if i.row.toxic is not None]
    scores, labels = _scores_and_labels(calibration, items)
    wrong = (scores >= 0.5) != labels
    return {
        "error AUC, margin": auc(list(map(margin, scores)), wrong),
        "error AUC, ensemble": auc([calibration.spread(item.logits) for item in items], wrong),
    }


def _scores_and_labels(
    calibration: Calibration, items: Sequence[Scored]
) -> tuple[np.ndarray, np.ndarray]:
    items = [item for item in items if item.row.toxic is not None]
    scores = [calibration.score(item.logits, item.row.language) for item in items]
    return np.array(scores), np.array([item.row.toxic for item in items])
