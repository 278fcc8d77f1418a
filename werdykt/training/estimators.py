"""Fitting the estimators of uncertainty on a model's frozen embedding, and comparing them.

`werdykt train` fits them. To fit them again, and to compare all methods on the validation rows:
`python -m werdykt.training.estimators DATA_DIR MODEL`.
"""

import math
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit
from sklearn.utils.class_weight import compute_sample_weight

from werdykt.evalset.dataset import Dataset, Example
from werdykt.evalset.measures.ambiguity import ambiguity
from werdykt.evalset.measures.budget import rankings
from werdykt.evalset.scoring import run_pipeline
from werdykt.evalset.sources.catalogue import TRAFFIC
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.screens.encoder import Encoder
from werdykt.pipelines.screens.estimators import Weights, random_features, save
from werdykt.text.passage import Passage
from werdykt.training.corpus import Corpus, read_corpus
from werdykt.training.row import Row
from werdykt.training.validation import BY_PEOPLE
from werdykt.verdict import Comment

_MOST_ROWS = 10_000
# Chosen on validation rows.
_RIDGE, _FEATURES_RIDGE = 10, 0.1
_RANDOM_FEATURES = 256
_KERNEL_WIDTH = 2  # times the embeddings' usual distance from their mean
# As Kivlichan et al. have them.
_DROPOUT, _DROPOUT_SAMPLES = 0.1, 10
_FOCUS = 2


def labelled_embeddings(
    encoder: Encoder, corpus: Corpus, most: int, random: Random
) -> tuple[np.ndarray, np.ndarray]:
    """Of training rows that people labelled: their embeddings, and whether each is toxic."""
    rows = [r for s in BY_PEOPLE.values() for r in corpus.training[s] if r.toxic is not None]
    rows = random.sample(rows, min(most, len(rows)))
    encoded = encoder.encode([Passage.of(row.text, row.language) for row in rows])
    return np.array([each.embedding for each in encoded]), np.array([row.toxic for row in rows])


def write_estimators(encoder: Encoder, corpus: Corpus, folder: Path, share: float = 1) -> None:
    most = math.ceil(_MOST_ROWS * share)
    save(fit(*labelled_embeddings(encoder, corpus, most, Random(0))), folder)


def fit(embeddings: np.ndarray, toxic: np.ndarray) -> dict[str, Weights]:
    random = np.random.default_rng(0)
    return {
        "sngp": _sngp(embeddings, toxic, random),
        "dropout": _dropout(embeddings, toxic, random),
        "focal": Weights(_head(embeddings, toxic, _RIDGE, _FOCUS)[None]),
    }


def _sngp(embeddings: np.ndarray, toxic: np.ndarray, random: np.random.Generator) -> Weights:
    """The Gaussian process alone: spectral normalisation is for an encoder that is learning."""
    width = _KERNEL_WIDTH * math.sqrt(embeddings.var(axis=0).sum())
    directions = random.normal(size=(_RANDOM_FEATURES, embeddings.shape[1])) / width
    projection = np.column_stack([directions, random.uniform(0, math.tau, _RANDOM_FEATURES)])
    features = random_features(projection, embeddings)
    head = _head(features, toxic, _FEATURES_RIDGE)

    inputs = _with_ones(features)
    scores = expit(inputs @ head)
    curvature = compute_sample_weight("balanced", toxic) * scores * (1 - scores)
    precision = _FEATURES_RIDGE * np.eye(len(head)) + (inputs.T * curvature) @ inputs
    return Weights(head[None], projection, np.linalg.cholesky(np.linalg.inv(precision)))


def _dropout(embeddings: np.ndarray, toxic: np.ndarray, random: np.random.Generator) -> Weights:
    """The masks are drawn once, so that a comment always gets the same answer."""

    def masks(count: int) -> np.ndarray:
        return (random.random((count, embeddings.shape[1])) >= _DROPOUT) / (1 - _DROPOUT)

    head = _head(embeddings * masks(len(embeddings)), toxic, _RIDGE)
    return Weights(head * _with_ones(masks(_DROPOUT_SAMPLES)))


def _head(features: np.ndarray, toxic: np.ndarray, ridge: float, focus: float = 0) -> np.ndarray:
    """Under the focal loss, with the classes weighted alike. With no focus that is the log loss."""
    signed = _with_ones(features) * np.where(toxic, 1, -1)[:, None]
    weights = compute_sample_weight("balanced", toxic)

    def loss_and_gradient(head: np.ndarray) -> tuple[float, np.ndarray]:
        log_right = log_expit(signed @ head)
        right = np.exp(log_right)
        attention = weights * (1 - right) ** focus
        slopes = attention * (focus * right * log_right - (1 - right))
        return ridge * head @ head / 2 - attention @ log_right, ridge * head + slopes @ signed

    start = np.zeros(signed.shape[1])
    return np.asarray(minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B").x)


def _with_ones(rows: np.ndarray) -> np.ndarray:
    return np.column_stack([rows, np.ones(len(rows))])


def comparison(pipeline: Pipeline, corpus: Corpus) -> Iterator[str]:
    """What `werdykt eval` measures on a test set, on the rows by which defaults are chosen."""
    for source in (*BY_PEOPLE.values(), TRAFFIC):
        labelled = [row for row in corpus.validation.get(source, ()) if row.toxic is not None]
        if not labelled:
            continue
        dataset = Dataset(name=source, examples=[_example(*each) for each in enumerate(labelled)])
        rows = run_pipeline(dataset, pipeline).scored
        for name, order in rankings(rows).items():
            errors, area = order.at(0.05).efficiency, order.calibration_auroc
            yield f"{source}, {name}: errors among the first 5% {errors}, AUROC {area}"
        if found := ambiguity(rows, pipeline.assurance, pipeline.policy):
            yield from (f"{source}, {name}: {each}" for name, each in found.splits.items())


def _example(number: int, row: Row) -> Example:
    share = None
    if (disagreement := row.targets.get("disagreement")) is not None:
        share = 1 - disagreement / 2 if row.toxic else disagreement / 2
    comment = Comment(text=row.text, language=row.language)
    return Example(number=number, comment=comment, toxic=bool(row.toxic), rater_share=share)


def main() -> None:
    data_dir, folder = map(Path, sys.argv[1:])
    corpus = read_corpus(data_dir)
    write_estimators(Encoder(folder), corpus, folder)
    for line in comparison(Pipeline.load("builtin", screen=str(folder)), corpus):
        sys.stdout.write(f"{line}\n")


if __name__ == "__main__":
    main()
