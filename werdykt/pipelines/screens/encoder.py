"""The built-in network on ONNX Runtime: raw logits for a comment of any length."""

import gzip
import shutil
import zlib
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import onnxruntime

from werdykt.pipelines.screens import Vector
from werdykt.pipelines.screens.kinds import RUDE
from werdykt.pipelines.screens.second_look import second_looks
from werdykt.pipelines.screens.tokens import OVERLAP, WINDOW, Tokeniser, Tokens
from werdykt.text.cutting import windows
from werdykt.text.passage import Passage
from werdykt.turns import give_way, in_spare_time, usable_cores
from werdykt.verdict import CATEGORIES

GRAPH = "encoder.onnx"
PACKED_GRAPH = f"{GRAPH}.gz"
_OF_ANY_WINDOW = (*CATEGORIES, "self_harm", "spam")  # the other heads follow the most toxic one
# A graph names its heads, toxicity first. The first release's do not, and have these.
_FIRST_HEADS = (
    "toxicity insult obscene threat identity_attack severe_toxicity sexual_explicit "
    "disagreement irony"
)
_PLAINLY_TOXIC = 1.5  # a logit


class _Part(NamedTuple):
    """What the network gave for one window, or one sentence."""

    cut: slice
    heads: Vector
    spans: Vector  # for each token of the cut
    embedding: Vector

    @property
    def toxicity(self) -> float:
        return float(self.heads[0])


@dataclass(frozen=True)
class Logits:
    heads: dict[str, float]
    words: list[float]  # for each word: is it part of a toxic span?
    embedding: Vector
    windows: int
    sentence: float  # the toxicity of the worst sentence that was read alone
    rude: bool  # a listed word could be taken for abuse


class Encoder:
    """Runs each window alone and unpadded, and each comment on one thread.

    Dynamic quantisation takes its scale from the whole input, so in a padded batch a score would
    depend on its neighbours. On a CPU, one at a time is no slower.
    """

    def __init__(self, folder: Path, threads: int | None = None) -> None:
        self.fingerprint = fingerprint(folder)
        with unpacked(folder) as graph:
            self._session = open_session(graph)
        self.heads = head_names(self._session.get_modelmeta().custom_metadata_map)
        self._tokenise = Tokeniser.load(folder)
        self._threads = threads or usable_cores()

    def encode(self, passages: Sequence[Passage]) -> list[Logits]:
        if len(passages) <= 1 or self._threads == 1:
            return list(map(self._encode, passages))
        # A pool for each call: in a shared one, a single comment would queue behind a whole file.
        caller = copy_context()
        with ThreadPoolExecutor(self._threads) as pool:
            return list(pool.map(lambda each: caller.copy().run(self._encode, each), passages))

    def _encode(self, passage: Passage) -> Logits:
        give_way()
        tokens = self._tokenise(passage)
        whole = [self._read(tokens, cut) for cut in windows(len(tokens.ids), WINDOW, OVERLAP)]
        sentences = [self._read(tokens, cut) for cut in _doubted(tokens, whole)]
        return _combine(tokens, whole, sentences, self.heads)

    def _read(self, tokens: Tokens, cut: slice) -> _Part:
        give_way()
        ids, kinds = np.array(tokens.window(cut), dtype=np.int64)[:, None]
        heads, spans, embedding = in_spare_time(
            self._session.run, None, {"ids": ids, "kinds": kinds}
        )
        return _Part(cut, heads[0], spans[0, 1:-1], embedding[0])


def open_session(graph: Path) -> onnxruntime.InferenceSession:
    """By path: given the bytes, the session would keep a second copy of them."""
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.enable_mem_pattern = False  # it would keep a plan for every length seen
    return onnxruntime.InferenceSession(
        str(graph),
        options,
        ["CPUExecutionProvider"],
        disabled_optimizers=["SkipLayerNormFusion"],  # four times slower than its parts
    )


def head_names(metadata: Mapping[str, str]) -> list[str]:
    return metadata.get("heads", _FIRST_HEADS).split()


def graph_in(folder: Path) -> Path:
    packed = folder / PACKED_GRAPH
    return packed if packed.is_file() else folder / GRAPH


def fingerprint(folder: Path) -> str:
    checksum = 0
    with graph_in(folder).open("rb") as graph:
        while block := graph.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return f"{checksum:08x}"


@contextmanager
def unpacked(folder: Path) -> Iterator[Path]:
    """The graph as a file that ONNX Runtime can open."""
    if (graph := graph_in(folder)).name == GRAPH:
        yield graph
        return
    with TemporaryDirectory() as scratch:
        with gzip.open(graph) as packed, (path := Path(scratch, GRAPH)).open("wb") as plain:
            shutil.copyfileobj(packed, plain)
        yield path


def _doubted(tokens: Tokens, whole: list[_Part]) -> list[slice]:
    if len(whole) == 1 and whole[0].toxicity >= _PLAINLY_TOXIC:
        return []
    return second_looks(tokens, [(part.cut, part.spans) for part in whole])


def _combine(
    tokens: Tokens, whole: list[_Part], sentences: list[_Part], heads: list[str]
) -> Logits:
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
            head: float((highest if head in _OF_ANY_WINDOW else worst.heads)[at])
            for at, head in enumerate(heads)
        },
        words=[sum(values) / len(values) if values else -np.inf for values in by_word],
        embedding=worst.embedding,
        windows=len(whole),
        sentence=max((part.toxicity for part in plain), default=-np.inf),
        rude=not RUDE.isdisjoint(tokens.kinds),
    )
