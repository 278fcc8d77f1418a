"""Every choice that shapes a training run. The defaults made the shipped model."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    base: str = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
    seed: int = 1
    epochs: int = 2
    share: float = 1.0  # of the usual mix; a small one makes a trial run
    layers: int = 12
    vocabulary: int = 50_000
    batch: int = 32
    embedding_rate: float = 4e-4
    layer_rate: float = 8e-5
    head_rate: float = 1e-3
    dropout: float = 0.05
