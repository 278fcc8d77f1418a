"""The built-in network on ONNX Runtime: raw logits for a comment of any length."""

import os
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import onnxruntime

from werdykt.pipelines.screens import Vector
from werdykt.pipelines.screens.second_look import second_looks
from werdykt.pipelines.screens.tokens import HEADS, OVERLAP, WINDOW, Tokeniser, Tokens
from werdykt.text.passage import Passage
from werdykt.text.windows import windows

GRAPH = "encoder.onnx"
_OF_THE_WORST_WINDOW = ("toxicity", "disagreement", "irony")
_PLAINLY_TOXIC = 1.5  # a logit


class _Part(NamedTuple):
    """What the network gave for one window, or one sentence."""

    cut: slice
    heads: Vector
    spans: Vector  # for each token of the cut
    embedding: Vector

    @property
    def toxicity(self) -> float:
        return float(self.heads[HEADS.index("toxicity")])


@dataclass(frozen=True)
class Logits:
    heads: dict[str, float]
    words: list[float]  # for each word: is it part of a toxic span?
    embedding: Vector
    windows: int
    sentence: float  # the toxicity of the worst sentence that was read alone


class Encoder:
    """Runs each window alone and unpadded, and each comment on one thread.

    Dynamic quantisation takes its scale from the whole input, so in a padded batch a score would
    depend on its neighbours. On a CPU, one at a time is no slower.
    """

    def __init__(self, folder: Path, threads: int | None = None) -> None:
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.enable_mem_pattern = False  # it would keep a plan for every length seen
        self.fingerprint = f"{zlib.crc32((folder / GRAPH).read_bytes()):08x}"
        # By path: given the bytes, the session would keep a second copy of them.
        self._session = onnxruntime.InferenceSession(
            str(folder / GRAPH),
            options,
            ["CPUExecutionProvider"],
            disabled_optimizers=["SkipLayerNormFusion"],  # four times slower than its parts
        )
        self._tokenise = Tokeniser.load(folder)
        self._threads = threads or usable_cores()

    def encode(self, passages: Sequence[Passage]) -> list[Logits]:
        if len(passages) <= 1 or self._threads == 1:
            return list(map(self._encode, passages))
        # A pool for each call: in a shared one, a single comment would queue behind a whole file.
        with ThreadPoolExecutor(self._threads) as pool:
            return list(pool.map(self._encode, passages))

    def _encode(self, passage: Passage) -> Logits:
        tokens = self._tokenise(passage.normalised)
        whole = [self._read(tokens, cut) for cut in windows(len(tokens.ids), WINDOW, OVERLAP)]
        sentences = [self._read(tokens, cut) for cut in _doubted(tokens, whole)]
        return _combine(tokens, whole, sentences)

    def _read(self, tokens: Tokens, cut: slice) -> _Part:
        ids, kinds = np.array(tokens.window(cut), dtype=np.int64)[:, None]
        heads, spans, embedding = self._session.run(None, {"ids": ids, "kinds": kinds})
        return _Part(cut, heads[0], spans[0, 1:-1], embedding[0])


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _doubted(tokens: Tokens, whole: list[_Part]) -> list[slice]:
    if len(whole) == 1 and whole[0].toxicity >= _PLAINLY_TOXIC:
        return []
    return second_looks(tokens, [(part.cut, part.spans) for part in whole])


def _combine(tokens: Tokens, whole: list[_Part], sentences: list[_Part]) -> Logits:
    """A comment is as toxic as its worst window. A sentence counts only if it is plainly toxic."""
    plain = [part for part in sentences if part.toxicity >= _PLAINLY_TOXIC]
    worst = max(whole, key=lambda part: part.toxicity)
    highest = np.max([part.heads for part in (*whole, *plain)], axis=0)
    by_token = np.full(len(tokens.ids), -np.inf, dtype=np.float32)
    for part in (*whole, *plain):
        by_token[part.cut] = np.maximum(by_token[part.cut], part.spans)
    by_word: list[list[float]] = [[] for _ in tokens.words]
    for owner, value in zip(tokens.owners, by_token.tolist(), strict=True):
        if owner is not None:
            by_word[owner].append(value)
    return Logits(
        heads={
            head: float((worst.heads if head in _OF_THE_WORST_WINDOW else highest)[at])
            for at, head in enumerate(HEADS)
        },
        words=[sum(values) / len(values) if values else -np.inf for values in by_word],
        embedding=worst.embedding,
        windows=len(whole),
        sentence=max((part.toxicity for part in plain), default=-np.inf),
    )
