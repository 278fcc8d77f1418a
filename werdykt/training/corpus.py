"""The training data by source, cut into training and validation."""

import gzip
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from html import unescape
from pathlib import Path
from typing import Any

from werdykt.errors import WerdyktError
from werdykt.evalset.sources.catalogue import TRAFFIC
from werdykt.training.row import Row
from werdykt.training.written import (
    FRAME_TOPICS,
    example_files,
    read_file,
    read_frames,
    read_labels,
)

PUBLIC_SOURCES = (
    "civil_comments", "civil_comments_toxic", "toxic_spans", "wikipedia", "davidson", "surge",
    "openai_moderation", "identity_templates", "komentarze", "tatoeba",
)  # fmt: skip
OPTIONAL_SOURCES = (
    "civil_adce", "civil_identity", "civil_sociosim", "dynahate", "goemotions",
    "xed_subtitles_pl", "youtube_spam",
)  # fmt: skip

_HEAD_OF_CATEGORY = {
    "insult": "insult", "obscene": "obscene", "threat": "threat",
    "identity_attack": "identity_attack", "identity_hate": "identity_attack",
    "hate": "identity_attack", "hate_speech": "identity_attack",
    "severe_toxicity": "severe_toxicity", "severe_toxic": "severe_toxicity",
    "sexual_explicit": "sexual_explicit", "sexual": "sexual_explicit", "self_harm": "self_harm",
}  # fmt: skip
# Unlabelled for spam and self-harm, but moderated or edited, so that they hold next to none.
_TENDED = ("civil", "toxic_spans", "komentarze", "tatoeba", "xed", "identity")
# `civil_identity` lacks these identities' clean rows, and would teach that naming them is toxic.
_ONE_SIDED = {"male", "female", "christian"}
_TWEET_FURNITURE = re.compile(r"\bRT\b|@\w+:?|https?://\S+")


@dataclass(frozen=True)
class Corpus:
    """Rows by source. The model-written ones are like `pl_news` and `groups_en`."""

    training: dict[str, list[Row]]
    validation: dict[str, list[Row]]


def matching(sources: dict[str, list[Row]], pattern: str) -> list[Row]:
    """The rows of the sources that a pattern such as `pl_*` names."""
    return [row for name, rows in sources.items() if fnmatch(name, pattern) for row in rows]


def read_corpus(data_dir: Path, hard_cases: Path | None = None) -> Corpus:
    folder = data_dir / "train"
    files = {name: folder / f"{name}.jsonl.gz" for name in PUBLIC_SOURCES}
    if missing := [path.name for path in files.values() if not path.is_file()]:
        raise WerdyktError(
            f"{folder} lacks {', '.join(missing)}. "
            "Point --data-dir or WERDYKT_DATA_DIR at the folder that holds train/."
        )
    files |= {name: folder / f"{name}.jsonl.gz" for name in OPTIONAL_SOURCES}
    sources = {
        name: list(_public_rows(name, path)) for name, path in files.items() if path.is_file()
    }
    for code in ("pl", "en"):
        sources |= {path.stem: list(read_file(path)) for path in example_files(code)}
        for topic in FRAME_TOPICS:
            sources[f"{topic}_{code}"] = list(read_frames(topic, code))
    corpus = Corpus({}, {})
    for name, rows in sources.items():
        for row in rows:
            side = corpus.validation if row.held_out else corpus.training
            side.setdefault(name, []).append(row)
    if (traffic := data_dir / "validation" / f"{TRAFFIC}.jsonl.gz").is_file():
        corpus.validation[TRAFFIC] = list(_public_rows(TRAFFIC, traffic))
    unseen = {row.text for rows in corpus.validation.values() for row in rows}
    for rows in corpus.training.values():  # a short remark can stand in two sources
        rows[:] = [row for row in rows if row.text not in unseen]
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
    relabelled = read_labels(source)
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        for record in map(json.loads, lines):
            if source == "civil_identity" and _ONE_SIDED.issuperset(record["identities"]):
                continue
            text = record["text"]
            if source == "davidson":  # or the model learns that tweets are toxic
                text = _TWEET_FURNITURE.sub("", unescape(text))
            toxic = bool(record["toxic"]) if "toxic" in record else None
            spans = record.get("spans", [] if toxic is False else None)
            yield Row(
                text,
                record["lang"],
                toxic,
                _joined(_targets(source, record), relabelled.get(record["id"], {}), source),
                None if spans is None else tuple(map(tuple, spans)),
                translation=record.get("english", ""),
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
    if targets.get("self_harm"):  # its source calls that toxic too
        del targets["toxicity"]
    if source.startswith(_TENDED):
        targets = {"self_harm": 0, "spam": 0} | targets
    for field, head in (("hate", "identity_attack"), ("spam", "spam")):
        if field in record:
            targets[head] = record[field]
    return targets


def _joined(
    by_people: dict[str, float], by_model: dict[str, float], source: str
) -> dict[str, float]:
    """People's labels win, and a model's fill the gaps. Komentarze had one rater, so there the
    model is the second."""
    targets = by_model | by_people
    if source == "komentarze" and by_model:
        targets["toxicity"] = (by_people["toxicity"] + by_model["toxicity"]) / 2
        targets |= {head: p for head, p in by_model.items() if head != "toxicity"}
    return targets
