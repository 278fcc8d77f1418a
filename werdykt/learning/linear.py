"""A learned model's linear part: n-gram TF-IDF and the embedding, added to the screen's logit.

The screen's logit is an offset rather than a feature, so with little evidence the model falls back
on the screen, not on even odds. scikit-learn's classifiers take no offset; hence the optimiser.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.special import expit, log_expit

from werdykt.learning.decisions import ScreenedDecision
from werdykt.pipelines.odds import logit
from werdykt.pipelines.screens.site import SiteModel

Classifier = Literal["logistic", "svm"]
Floats = NDArray[np.float64]
_Loss = Callable[[Floats], tuple[Floats, Floats]]  # from margins to losses and their slopes

# How far each kind of weight is expected to stray from 0, in logits. Chosen on the validation rows
# of four training sources, where a freer embedding overfitted.
_BIAS_SCALE, _EMBEDDING_SCALE, _GRAM_SCALE = 0.5, 1.0, 5.0
_ANCHOR_WEIGHT = 1.0  # at 0.2, a site much stricter than the screen fails the guard
_HEAVIEST_DECISION = 5  # or a lone decision on one side would count for hundreds


def _logistic(margins: Floats) -> tuple[Floats, Floats]:
    return -log_expit(margins), -expit(-margins)


def _squared_hinge(margins: Floats) -> tuple[Floats, Floats]:
    """Scaled to bend like the logistic loss at 0, so that margins can be read as logits."""
    shortfall = np.maximum(0, 1 - margins / 2)
    return shortfall**2 / 2, -shortfall / 2


_LOSSES: dict[Classifier, _Loss] = {"logistic": _logistic, "svm": _squared_hinge}


def corrected(
    blank: SiteModel,
    decided: Sequence[ScreenedDecision],
    anchors: Sequence[ScreenedDecision],
    classifier: Classifier,
) -> SiteModel:
    """`blank` with a linear part, unless all the decisions go one way and so draw no line."""
    if len({decision.toxic for decision in decided}) < 2:
        return blank
    decisions = [*decided, *anchors]
    rarities = _rarities(decisions)
    embeddings = _embeddings(decisions)
    centre = embeddings.mean(axis=0)
    # Encoders differ in the size of their embeddings, and one scale has to suit them all.
    scale = _EMBEDDING_SCALE / (math.sqrt(embeddings.var(axis=0).sum()) or 1)
    dense = np.column_stack([np.full(len(decisions), _BIAS_SCALE), scale * (embeddings - centre)])
    sparse = _GRAM_SCALE * _tf_idf(decisions, rarities)
    weights = np.array([*_balanced(decided), *[_ANCHOR_WEIGHT] * len(anchors)])

    of_dense, of_sparse = _solve(decisions, dense, sparse, weights, _LOSSES[classifier])
    of_embedding, of_grams = scale * of_dense[1:], _GRAM_SCALE * of_sparse
    return blank.but(
        bias=float(_BIAS_SCALE * of_dense[0] - of_embedding @ centre),
        embedding=of_embedding.tolist(),
        grams={
            gram: (rarity, weight)
            for (gram, rarity), weight in zip(
                rarities.items(), of_grams.round(4).tolist(), strict=True
            )
        },
    )


def _balanced(decisions: Sequence[ScreenedDecision]) -> list[float]:
    """Both sides weigh the same, because a score assumes that half of all comments are toxic."""
    counts = Counter(decision.toxic for decision in decisions)
    each_side = min(len(decisions) / 2, _HEAVIEST_DECISION * min(counts.values()))
    return [each_side / counts[decision.toxic] for decision in decisions]


def _rarities(decisions: Sequence[ScreenedDecision]) -> dict[int, float]:
    """Inverse document frequencies. What only one comment holds is left out."""
    counts = Counter(gram for decision in decisions for gram in decision.grams)
    return {
        gram: round(1 + math.log(len(decisions) / count), 2)
        for gram, count in counts.items()
        if count > 1
    }


def _tf_idf(decisions: Sequence[ScreenedDecision], rarities: dict[int, float]) -> csr_array:
    column_of = {gram: column for column, gram in enumerate(rarities)}
    cells = [
        [column_of[gram] for gram in decision.grams if gram in column_of] for decision in decisions
    ]
    rows = np.repeat(np.arange(len(decisions)), [len(own) for own in cells])
    columns = np.array([column for own in cells for column in own])
    values = np.array(list(rarities.values()))[columns]
    lengths = np.sqrt(np.bincount(rows, values**2))
    return csr_array((values / lengths[rows], (rows, columns)), (len(decisions), len(rarities)))


def _embeddings(decisions: Sequence[ScreenedDecision]) -> Floats:
    """Without columns if the screen gives none."""
    embeddings = [decision.reading.embedding for decision in decisions]
    if any(embedding is None for embedding in embeddings):
        return np.empty((len(decisions), 0))
    return np.array(embeddings, dtype=float)


def _solve(
    decisions: Sequence[ScreenedDecision],
    dense: Floats,
    sparse: csr_array,
    weights: Floats,
    loss: _Loss,
) -> list[Floats]:
    """The coefficients of the dense features and of the sparse ones, under a standard prior."""
    offsets = np.array([logit(decision.reading.score) for decision in decisions])
    signs = np.array([1 if decision.toxic else -1 for decision in decisions])
    cut = dense.shape[1]

    def cost(point: Floats) -> tuple[float, Floats]:
        losses, slopes = loss(signs * (offsets + dense @ point[:cut] + sparse @ point[cut:]))
        pulls = weights * signs * slopes
        gradient = np.concatenate([pulls @ dense, pulls @ sparse]) + point
        return float(weights @ losses + point @ point / 2), gradient

    start = np.zeros(cut + sparse.shape[1])
    best = minimize(cost, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-6})
    return np.split(best.x, [cut])
