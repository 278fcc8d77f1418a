"""Every choice that shapes a training run. The defaults made the shipped model."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    base: str = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
    seed: int = 1
    epochs: int = 4
    share: float = 1.0  # of the usual mix; a small one makes a trial run
    layers: int = 6  # the lowest of the base model's 12
    skimming: int = 2  # of those layers, the ones that read every token
    closely_read: int = 32  # the tokens of a window that the other layers read
    vocabulary: int = 50_000
    batch: int = 32
    embedding_rate: float = 6e-3
    kind_rate: float = 3e-3
    layer_rate: float = 1.6e-4
    head_rate: float = 1e-3
    dropout: float = 0.05
    kept: float = 0.6  # of the way from the base model's weights to the trained ones
