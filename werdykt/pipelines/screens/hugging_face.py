"""Any Hugging Face classifier for one language, such as toxic-bert, over the built-in screen."""

import re
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import torch
import transformers
from safetensors import SafetensorError

from werdykt.errors import WerdyktError
from werdykt.pipelines.screens import Reading, Screen
from werdykt.text.passage import Passage
from werdykt.turns import give_way
from werdykt.verdict import Categories, Tongue

# What models call their outputs, the most fitting name first.
_NAMES = {
    "toxicity": (
        "toxic",
        "toxicity",
        "offensive",
        "abusive",
        "hate",
        "hateful",
        "negative",
        "label_1",
    ),
    "insult": ("insult",),
    "obscene": ("obscene", "profanity", "vulgar"),
    "threat": ("threat",),
    "identity_attack": ("identity_attack", "identity_hate"),
    "severe_toxicity": ("severe_toxicity", "severe_toxic"),
    "sexual_explicit": ("sexual_explicit", "sex"),
}
# Bielik Guard has no output for toxicity as a whole, so the highest of these stands for it.
_KINDS_OF_TOXICITY = ("hate", "vulgar", "sex")
_SETTINGS = {"en": "WERDYKT_SCREEN", "pl": "WERDYKT_SCREEN_PL"}
_LONGEST_WINDOW = 512
_BATCH = 16
_UNLOADABLE = (OSError, ValueError, RuntimeError, SafetensorError)


class HuggingFaceScreen:
    """Gives one language's comments their scores. Spans and irony stay with `builtin`."""

    def __init__(
        self, name: str, builtin: Screen, threads: int | None = None, tongue: Tongue = "en"
    ) -> None:
        if threads:
            torch.set_num_threads(threads)
        self._name, self._builtin, self._tongue = name, builtin, tongue
        self._tokenizer, self._model = _load(name, _SETTINGS[tongue])
        self._outputs = _outputs(name, self._model.config.id2label, _SETTINGS[tongue])
        self._independent = _independent(self._model.config, self._outputs)
        positions = getattr(self._model.config, "max_position_embeddings", _LONGEST_WINDOW)
        self._window = min(self._tokenizer.model_max_length, positions, _LONGEST_WINDOW)
        self._lock = threading.Lock()  # torch uses every core for one batch

    def read(self, passages: Sequence[Passage]) -> list[Reading]:
        readings = self._builtin.read(passages)
        ours = [at for at, passage in enumerate(passages) if passage.language == self._tongue]
        texts = [passages[at].undisguised() for at in ours]
        for at, scores in zip(ours, self._scores(texts), strict=True):
            # Bielik Guard knows no threats, and the check for them needs a score.
            kept = readings[at].categories.assessed() if self._tongue == "pl" else {}
            readings[at] = replace(
                readings[at],
                model=self._name,
                score=scores.pop("toxicity"),
                categories=Categories(**kept | scores),
                estimators=None,
            )
        return readings

    def _scores(self, texts: list[str]) -> list[dict[str, float]]:
        """For each text, each output's highest score in any window."""
        pieces = [(owner, ids) for owner, text in enumerate(texts) for ids in self._windows(text)]
        pieces.sort(key=lambda piece: len(piece[1]))
        highest = torch.zeros(len(texts), self._model.config.num_labels)
        for first in range(0, len(pieces), _BATCH):
            give_way()
            owners, batch = zip(*pieces[first : first + _BATCH], strict=True)
            for owner, scores in zip(owners, self._run(list(batch)), strict=True):
                highest[owner] = highest[owner].maximum(scores)
        return [
            {
                name: round(max(row[at] for at in places), 4)
                for name, places in self._outputs.items()
            }
            for row in highest.tolist()
        ]

    def _windows(self, text: str) -> list[list[int]]:
        with self._lock:
            encoded = self._tokenizer(
                text,
                truncation=True,
                max_length=self._window,
                stride=self._window // 8,
                return_overflowing_tokens=True,
                split_special_tokens=True,  # a control token typed in a comment is only text
            )
        return list(encoded["input_ids"])

    def _run(self, batch: list[list[int]]) -> torch.Tensor:
        with self._lock, torch.inference_mode():
            inputs = self._tokenizer.pad({"input_ids": batch}, return_tensors="pt")
            logits = self._model(**inputs).logits
        return logits.sigmoid() if self._independent else logits.softmax(dim=1)


def _independent(config: Any, outputs: dict[str, list[int]]) -> bool:
    """Is each output a probability of its own, rather than one class among several?"""
    if len(outputs["toxicity"]) == len(_KINDS_OF_TOXICITY):
        return True
    if config.problem_type is None and len(outputs) > 1:
        return True  # a model may lack the field; its categories give it away
    return bool(config.problem_type == "multi_label_classification" or config.num_labels == 1)


def _load(name: str, setting: str) -> tuple[Any, Any]:
    transformers.logging.disable_progress_bar()
    source = str(folder) if (folder := Path(name).expanduser()).is_dir() else name

    def load(offline: bool) -> tuple[Any, Any]:
        options = {"local_files_only": offline, "trust_remote_code": False}
        model, report = transformers.AutoModelForSequenceClassification.from_pretrained(
            source, output_loading_info=True, **options
        )
        if report["missing_keys"]:  # transformers would fill them with random numbers
            raise WerdyktError(f"{name} is not a trained classifier. Set {setting} to one that is.")
        tokenizer = transformers.AutoTokenizer.from_pretrained(source, **options)
        if len(tokenizer) <= len(tokenizer.all_special_ids):  # it would read every word as unknown
            raise FileNotFoundError("the tokenizer's vocabulary")
        return tokenizer, model.eval()

    with suppress(*_UNLOADABLE):
        return load(offline=True)
    try:
        return load(offline=False)
    except _UNLOADABLE as error:
        raise WerdyktError(
            f"Could not load the screen {name}: no folder and no cache holds a whole model and "
            "tokenizer by that name, and Hugging Face did not serve one. Check the name and the "
            "network; for a gated model, accept its terms and set HF_TOKEN. "
            f"Or set {setting}=builtin."
        ) from error


def _outputs(model: str, labels: dict[int, str], setting: str) -> dict[str, list[int]]:
    """Which outputs hold each of our scores."""
    places = {re.sub(r"\W", "_", label.lower()): at for at, label in labels.items()}
    if len(places) == 1:
        return {"toxicity": [0]}
    if len(places) > 2:
        places.pop("label_1", None)  # among several unnamed outputs it could mean anything
    outputs = {
        ours: [places[found[0]]]
        for ours, theirs in _NAMES.items()
        if (found := [name for name in theirs if name in places])
    }
    if "hate" in places and outputs["toxicity"] == [places["hate"]]:
        outputs["toxicity"] = [places[kind] for kind in _KINDS_OF_TOXICITY if kind in places]
    if "toxicity" not in outputs:
        raise WerdyktError(
            f"None of the labels of {model} ({', '.join(labels.values())}) means toxic. "
            f'Name one "toxic" under id2label in its config.json, or choose another {setting}.'
        )
    return outputs
