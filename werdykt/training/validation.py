"""The validation rows as the exported model reads them, and what they say of its quality."""

import math
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import roc_auc_score

from werdykt.evalset.sources.catalogue import TRAFFIC
from werdykt.pipelines.screens.calibration import Calibration
from werdykt.pipelines.screens.encoder import Encoder, Logits
from werdykt.text.passage import Passage
from werdykt.training.corpus import Corpus, matching
from werdykt.training.row import Row
from werdykt.verdict import Tongue

BY_PEOPLE: dict[Tongue, str] = {"en": "civil_comments", "pl": "komentarze"}
WRITTEN = ("en_*", "pl_*", "groups_en", "groups_pl", "insults_en", "insults_pl")
MOST_ROWS = 700  # of a source
_SOURCES = {
    TRAFFIC: 2500,
    "pl_*": 2500,
    "en_*": 1200,
    "openai_moderation": 100,
    "wikipedia": 200,
    "dynahate": 300,
    "quotes_*": 150,
    **dict.fromkeys(("groups_en", "groups_pl", "insults_en", "insults_pl"), 300),
    **dict.fromkeys((*BY_PEOPLE.values(), "toxic_spans"), MOST_ROWS),
}


class Scored(NamedTuple):
    row: Row
    passage: Passage
    logits: Logits


Validation = dict[str, list[Scored]]  # by source


def validation_rows(corpus: Corpus, source: str, share: float = 1) -> list[Row]:
    rows = matching(corpus.validation, source)
    if source == "wikipedia":  # only some have categories
        rows = [row for row in rows if "obscene" in row.targets]
    return Random(0).sample(rows, min(len(rows), math.ceil(_SOURCES[source] * share)))


def score_rows(encoder: Encoder, corpus: Corpus, share: float = 1) -> Validation:
    scored = {}
    for source in _SOURCES:
        rows = validation_rows(corpus, source, share)
        passages = [Passage.of(row.text, row.language) for row in rows]
        scored[source] = list(map(Scored, rows, passages, encoder.encode(passages)))
    return scored


def auc(scores: ArrayLike, labels: ArrayLike) -> float:
    return round(float(roc_auc_score(labels, scores)), 3)


def toxicity_figures(calibration: Calibration, scored: Validation) -> dict[str, float]:
    return {
        f"toxicity AUC, {source}": auc(*_scores_and_labels(calibration, scored[source]))
        for source in (*BY_PEOPLE.values(), TRAFFIC, *WRITTEN)
        if scored[source]
    }


def _scores_and_labels(
    calibration: Calibration, items: Sequence[Scored]
) -> tuple[np.ndarray, np.ndarray]:
    items = [item for item in items if item.row.toxic is not None]
    scores = [calibration.score(item.logits, item.row.language) for item in items]
    return np.array(scores), np.array([item.row.toxic for item in items])
