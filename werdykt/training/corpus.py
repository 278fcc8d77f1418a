"""The training data by source, cut into training and validation."""

import gzip
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from pathlib import Path
from typing import Any

from werdykt.errors import WerdyktError
from werdykt.training.row import Row
from werdykt.training.written import FRAME_TOPICS, read_examples, read_frames

PUBLIC_SOURCES = (
    "civil_comments", "civil_comments_toxic", "toxic_spans", "wikipedia", "davidson", "surge",
    "openai_moderation", "identity_templates", "sarcasm", "komentarze", "tatoeba",
)  # fmt: skip

_HEAD_OF_CATEGORY = {
    "insult": "insult", "obscene": "obscene", "threat": "threat",
    "identity_attack": "identity_attack", "identity_hate": "identity_attack",
    "hate": "identity_attack", "hate_speech": "identity_attack",
    "severe_toxicity": "severe_toxicity", "severe_toxic": "severe_toxicity",
    "sexual_explicit": "sexual_explicit", "sexual": "sexual_explicit",
}  # fmt: skip
_TWEET_FURNITURE = re.compile(r"\bRT\b|@\w+:?|https?://\S+")


@dataclass(frozen=True)
class Corpus:
    """Rows by source. The model-written ones are like `examples_pl` and `groups_en`."""

    training: dict[str, list[Row]]
    validation: dict[str, list[Row]]


def read_corpus(data_dir: Path, hard_cases: Path | None = None) -> Corpus:
    folder = data_dir / "train"
    files = {name: folder / f"{name}.jsonl.gz" for name in PUBLIC_SOURCES}
    if missing := [path.name for path in files.values() if not path.is_file()]:
        raise WerdyktError(
            f"{folder} lacks {', '.join(missing)}. "
            "Point --data-dir or WERDYKT_DATA_DIR at the folder that holds train/."
        )
    sources = {name: list(_public_rows(name, path)) for name, path in files.items()}
    for code in ("pl", "en"):
        sources[f"examples_{code}"] = list(read_examples(code))
        for topic in FRAME_TOPICS:
            sources[f"{topic}_{code}"] = list(read_frames(topic, code))
    corpus = Corpus({}, {})
    for name, rows in sources.items():
        for row in rows:
            side = corpus.validation if row.held_out else corpus.training
            side.setdefault(name, []).append(row)
    corpus.training["hard_cases"] = list(_hard_cases(hard_cases)) if hard_cases else []
    return corpus


def _hard_cases(path: Path) -> Iterator[Row]:
    """The cases in a moderators' export that a person has settled."""
    for number, line in enumerate(path.read_bytes().splitlines(), 1):
        try:
            case = json.loads(line) if line.strip() else None
            if case and (toxic := case["toxic"]) is not None:
                language = "pl" if case["lang"] == "pl" else "en"
                targets = {"toxicity": float(toxic)}
                yield Row(case["text"], language, bool(toxic), targets, None if toxic else ())
        except (ValueError, KeyError, TypeError):
            raise WerdyktError(
                f"Line {number} of {path} is not JSON with text, lang and toxic. "
                "Export the hard cases again."
            ) from None


def _public_rows(source: str, path: Path) -> Iterator[Row]:
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        for record in map(json.loads, lines):
            text = record["text"]
            if source == "davidson":  # or the model learns that tweets are toxic
                text = _TWEET_FURNITURE.sub("", unescape(text))
            toxic = bool(record["toxic"]) if "toxic" in record else None
            spans = record.get("spans", [] if toxic is False else None)
            yield Row(
                text,
                record["lang"],
                toxic,
                _targets(source, record),
                None if spans is None else tuple(map(tuple, spans)),
                record.get("english", ""),
            )


def _targets(source: str, record: dict[str, Any]) -> dict[str, float]:
    targets = {
        _HEAD_OF_CATEGORY[name]: share
        for name, share in record.get("categories", {}).items()
        # In toxic_spans a share counts marked spans, so only a majority says something.
        if name in _HEAD_OF_CATEGORY and (source != "toxic_spans" or share >= 0.5)
    }
    if record.get("toxic") == 0:
        targets = dict.fromkeys(("insult", "threat", "identity_attack"), 0) | targets
    if "toxic" in record:
        targets["toxicity"] = (record["toxic"] + record.get("score", record["toxic"])) / 2
    elif source == "komentarze":  # spiteful or harsh: neither clean nor abusive
        targets["toxicity"] = 0.5
    if source == "civil_comments" and "score" in record:
        targets["disagreement"] = 1 - 2 * abs(record["score"] - 0.5)
    if "irony" in record:
        targets["irony"] = record["irony"]
    return targets
