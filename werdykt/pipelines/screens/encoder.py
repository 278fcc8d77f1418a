"""The built-in network on ONNX Runtime: raw logits for a comment of any length."""

import os
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
import onnxruntime
from tokenizers import Tokenizer

from werdykt.pipelines.screens import Vector
from werdykt.pipelines.screens.tokens import END, HEADS, OVERLAP, START, WINDOW, Tokens, tokenise
from werdykt.text.passage import Passage
from werdykt.text.windows import windows

GRAPH, TOKENIZER = "encoder.onnx", "tokenizer.json"
_OF_THE_WORST_WINDOW = ("disagreement", "irony")

_Outputs = list[Vector]  # of one window: heads, spans, embedding


@dataclass(frozen=True)
class Logits:
    heads: dict[str, float]
    words: list[float]  # for each word: is it part of a toxic span?
    embedding: Vector
    windows: int


class Encoder:
    """Runs each window alone and unpadded, one to a thread.

    Dynamic quantisation takes its scale from the whole input, so in a padded batch a score would
    depend on its neighbours. On a CPU, one at a time is no slower.
    """

    def __init__(self, folder: Path, threads: int | None = None) -> None:
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.enable_mem_pattern = False  # it would keep a plan for every length seen
        graph = (folder / GRAPH).read_bytes()
        self.fingerprint = f"{zlib.crc32(graph):08x}"
        self._session = onnxruntime.InferenceSession(
            str(folder / GRAPH), options, ["CPUExecutionProvider"]
        )
        self._tokenizer = Tokenizer.from_file(str(folder / TOKENIZER))
        self._threads = threads or usable_cores()

    def encode(self, passages: Sequence[Passage]) -> list[Logits]:
        tokens = [tokenise(self._tokenizer, passage.normalised) for passage in passages]
        cuts = [windows(len(each.ids), WINDOW, OVERLAP) for each in tokens]
        inputs = [each.ids[cut] for each, own in zip(tokens, cuts, strict=True) for cut in own]
        outputs = iter(self._run_all(inputs))
        return [
            _combine(each, own, list(islice(outputs, len(own))))
            for each, own in zip(tokens, cuts, strict=True)
        ]

    def _run_all(self, inputs: list[list[int]]) -> list[_Outputs]:
        if len(inputs) == 1 or self._threads == 1:
            return list(map(self._run, inputs))
        # A pool for each call: in a shared one, a single comment would queue behind a whole file.
        with ThreadPoolExecutor(self._threads) as pool:
            return list(pool.map(self._run, inputs))

    def _run(self, ids: list[int]) -> _Outputs:
        batch = np.array([[START, *ids, END]], dtype=np.int64)
        return [output[0] for output in self._session.run(None, {"ids": batch})]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _combine(tokens: Tokens, cuts: list[slice], outputs: list[_Outputs]) -> Logits:
    """A comment is as toxic as its worst window."""
    heads = np.stack([output[0] for output in outputs])
    worst = int(heads[:, HEADS.index("toxicity")].argmax())
    by_token = np.full(len(tokens.ids), -np.inf)
    for cut, (_, spans, _) in zip(cuts, outputs, strict=True):
        by_token[cut] = np.maximum(by_token[cut], spans[1:-1, 0])
    by_word: list[list[float]] = [[] for _ in tokens.words]
    for owner, value in zip(tokens.owners, by_token.tolist(), strict=True):
        if owner is not None:
            by_word[owner].append(value)
    return Logits(
        heads={
            head: float(column[worst] if head in _OF_THE_WORST_WINDOW else column.max())
            for head, column in zip(HEADS, heads.T, strict=True)
        },
        words=[sum(values) / len(values) if values else -np.inf for values in by_word],
        embedding=outputs[worst][2],
        windows=len(cuts),
    )
