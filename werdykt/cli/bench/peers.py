"""What a site might run instead. Only their speed is measured, so their heads are untrained."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime

from werdykt.cli.terminal import err
from werdykt.errors import WerdyktError, needs_extra
from werdykt.pipelines.screens.encoder import GRAPH, open_session
from werdykt.pipelines.screens.tokens import WINDOW
from werdykt.text.cutting import windows
from werdykt.turns import usable_cores

Peer = Callable[[list[str]], object]

BASELINE = "BERT-base, one at a time"
_BERT = "google-bert/bert-base-uncased"  # toxic-bert's size
_ROBERTA = "FacebookAI/roberta-base"  # Bielik Guard 0.1B's size


def load(folder: Path) -> dict[str, Peer]:
    """By name. One that cannot be loaded is left out, with a word on why."""
    peers: dict[str, Peer] = {}
    for loader in (_bert, _roberta, lambda: _bert_in_int8(folder)):
        try:
            peers |= loader()
        except (WerdyktError, OSError) as error:
            err.print(f"Skipped: {error}")
    return peers


def _bert() -> dict[str, Peer]:
    bert = _pipeline(_BERT)
    return {
        BASELINE: lambda texts: list(map(bert, texts)),
        "BERT-base, in sorted batches": lambda texts: bert(sorted(texts, key=len), batch_size=16),
    }


def _roberta() -> dict[str, Peer]:
    roberta = _pipeline(_ROBERTA)
    return {"RoBERTa-base, one at a time": lambda texts: list(map(roberta, texts))}


def _bert_in_int8(folder: Path) -> dict[str, Peer]:
    """Exported and run as the screen is: fused operators, no padding, a comment on each core."""
    bert = _pipeline(_BERT)
    with needs_extra("train", "The comparison with BERT-base in int8"):
        from werdykt.training.export import export
        from werdykt.training.network import Network
        from werdykt.training.recipe import Recipe
    layers = bert.model.config.num_hidden_layers
    export(Network(bert.model.base_model, Recipe(mix={}, skimming=layers)), folder)
    session, tokenizer = open_session(folder / GRAPH), bert.tokenizer

    def read(texts: list[str]) -> object:
        with ThreadPoolExecutor(usable_cores()) as pool:
            encoded = tokenizer(texts, truncation=True)["input_ids"]
            return list(pool.map(lambda ids: _run(session, ids), encoded))

    return {"BERT-base in int8 on ONNX Runtime": read}


def _run(session: onnxruntime.InferenceSession, ids: list[int]) -> list[Any]:
    parts = (np.array([ids[cut]], np.int64) for cut in windows(len(ids), WINDOW, overlap=0))
    return [session.run(None, {"ids": part, "kinds": np.zeros_like(part)}) for part in parts]


def _pipeline(name: str) -> Any:
    with needs_extra("local", f"The comparison with {name}"):
        import torch  # noqa: F401
        import transformers
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    return transformers.pipeline("text-classification", name, device="cpu", truncation=True)
