"""Small heads over the embedding, which say how unsure they are. After Kivlichan et al. (2021).

None finds errors better than the score's own margin (docs/reference/uncertainty.md), so none is
loaded or run until it is asked. `training/estimators.py` fits them.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np

from werdykt.errors import WerdyktError
from werdykt.pipelines.odds import sigmoid
from werdykt.pipelines.uncertainty import margin

WEIGHTS = "estimators.npz"


class Weights(NamedTuple):
    """Of one estimator. In every row, the bias comes last."""

    heads: np.ndarray
    """Linear heads, one a row."""
    projection: np.ndarray = np.empty(0)
    """SNGP's, from the embedding to its random features."""
    covariance_root: np.ndarray = np.empty(0)
    """SNGP's: times its own transpose, it is the Laplace covariance of the head."""


def random_features(projection: np.ndarray, embeddings: np.ndarray) -> np.ndarray:
    """Their dot products approximate a Gaussian kernel, and so fall with distance."""
    angles = embeddings @ projection[:, :-1].T + projection[:, -1]
    return np.asarray(math.sqrt(2 / len(projection)) * np.cos(angles))


def _scores(heads: np.ndarray, features: np.ndarray) -> list[float]:
    return list(map(sigmoid, heads @ np.append(features, 1)))


def _spread(weights: Weights, embedding: np.ndarray) -> float:
    return 2 * float(np.std(_scores(weights.heads, embedding)))


def _margin_of_mean(weights: Weights, embedding: np.ndarray) -> float:
    return margin(float(np.mean(_scores(weights.heads, embedding))))


def _distance_aware(weights: Weights, embedding: np.ndarray) -> float:
    """Far from the training rows the variance is large, and pulls the score towards a half."""
    features = np.append(random_features(weights.projection, embedding), 1)
    variance = np.square(features @ weights.covariance_root).sum()
    return margin(sigmoid(weights.heads[0] @ features / math.sqrt(1 + math.pi / 8 * variance)))


ESTIMATORS: dict[str, Callable[[Weights, np.ndarray], float]] = {
    "ensemble": _spread,
    "sngp": _distance_aware,
    "dropout": _margin_of_mean,
    "focal": _margin_of_mean,
}


class Estimators:
    """Those of one model's folder. The ensemble is part of its calibration; the rest may lack."""

    def __init__(self, folder: Path, ensemble: Sequence[Sequence[float]]) -> None:
        self._path, self._ensemble = folder / WEIGHTS, Weights(np.array(ensemble))

    def uncertainty(self, name: str, embedding: np.ndarray) -> float | None:
        """From 0 to 1. None if the folder has no such estimator."""
        weights = self._ensemble if name == "ensemble" else self._stored.get(name)
        return None if weights is None else ESTIMATORS[name](weights, embedding)

    @cached_property
    def _stored(self) -> dict[str, Weights]:
        if not self._path.is_file():
            return {}
        parts: dict[str, dict[str, np.ndarray]] = {}
        try:
            with self._path.open("rb") as file:
                for key, array in np.load(file).items():
                    name, part = key.split(".")
                    parts.setdefault(name, {})[part] = array.astype(np.float32)
        except (BadZipFile, EOFError, ValueError):
            raise WerdyktError(
                f"{self._path} is damaged. Delete it, or make it again with: "
                f"python -m werdykt.training.estimators DATA {self._path.parent}"
            ) from None
        return {name: Weights(**arrays) for name, arrays in parts.items()}


def save(estimators: Mapping[str, Weights], folder: Path) -> None:
    arrays = {
        f"{name}.{part}": array.astype(np.float16)
        for name, weights in estimators.items()
        for part, array in weights._asdict().items()
        if array.size
    }
    np.savez_compressed(folder / WEIGHTS, allow_pickle=False, **arrays)
