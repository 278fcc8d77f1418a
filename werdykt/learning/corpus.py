"""The training data as one kind of row, cut into training and validation."""

import gzip
import json
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path
from typing import Any

from werdykt.errors import WerdyktError
from werdykt.text.spelling import fold

PUBLIC_SOURCES = (
    "civil_comments", "civil_comments_toxic", "toxic_spans", "wikipedia", "davidson", "surge",
    "openai_moderation", "identity_templates", "sarcasm", "komentarze", "tatoeba",
)  # fmt: skip
EXAMPLES = Path(__file__).with_name("examples")
VALIDATION_PERCENT = 12

_HEAD_OF_CATEGORY = {
    "insult": "insult", "obscene": "obscene", "threat": "threat",
    "identity_attack": "identity_attack", "identity_hate": "identity_attack",
    "hate": "identity_attack", "hate_speech": "identity_attack",
    "severe_toxicity": "severe_toxicity", "severe_toxic": "severe_toxicity",
    "sexual_explicit": "sexual_explicit", "sexual": "sexual_explicit",
}  # fmt: skip
_HEAD_OF_TAG = {
    "i": "insult", "o": "obscene", "t": "threat", "h": "identity_attack",
    "s": "sexual_explicit", "r": "irony",
}  # fmt: skip
_TWEET_FURNITURE = re.compile(r"\bRT\b|@\w+:?|https?://\S+")
_MARKED = re.compile(r"\[\[(.+?)\]\]")


@dataclass(frozen=True)
class Row:
    text: str
    language: str
    toxic: bool | None = None
    targets: dict[str, float] = field(default_factory=dict)  # by head; absent means unlabelled
    spans: tuple[tuple[int, int], ...] | None = None  # None means unlabelled
    translation: str = ""

    @property
    def held_out(self) -> bool:
        """Decided by the letters alone, so a text that two sources share falls on one side."""
        letters = re.sub("[^a-z]", "", fold(self.text))
        return zlib.crc32(letters.encode()) % 100 < VALIDATION_PERCENT


@dataclass(frozen=True)
class Corpus:
    """Rows by source. The model-written ones are `examples_pl` and `examples_en`."""

    training: dict[str, list[Row]]
    validation: dict[str, list[Row]]
    vulgarisms: list[str]


def read_corpus(data_dir: Path, hard_cases: Path | None = None) -> Corpus:
    folder = data_dir / "train"
    files = {name: folder / f"{name}.jsonl.gz" for name in PUBLIC_SOURCES}
    vulgarisms = folder / "polish_vulgarisms.txt"
    if missing := [path.name for path in (*files.values(), vulgarisms) if not path.is_file()]:
        raise WerdyktError(
            f"{folder} lacks {', '.join(missing)}. "
            "Point --data-dir or WERDYKT_DATA_DIR at the folder that holds train/."
        )
    sources = {name: list(_public_rows(name, path)) for name, path in files.items()}
    sources |= {f"examples_{code}": list(read_examples(code)) for code in ("pl", "en")}
    corpus = Corpus({}, {}, vulgarisms.read_text(encoding="utf-8").split())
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


def read_examples(language: str) -> Iterator[Row]:
    """The model-written examples, whose format `examples/README.md` gives."""
    for path in sorted(EXAMPLES.glob(f"{language}_*.txt")):
        for line in path.read_text(encoding="utf-8").splitlines():
            if line and not line.startswith("#"):
                yield _example_row(line, language)


def _example_row(line: str, language: str) -> Row:
    label, tags, marked = line.split(" | ", 2)
    toxic = label == "1"
    spans = tuple(  # each earlier pair of brackets moves a span four places to the left
        (match.start() - 4 * earlier, match.end() - 4 * (earlier + 1))
        for earlier, match in enumerate(_MARKED.finditer(marked))
    )
    targets = {head: float(tag in tags) for tag, head in _HEAD_OF_TAG.items()}
    return Row(_MARKED.sub(r"\1", marked), language, toxic, targets | {"toxicity": toxic}, spans)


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
    if "toxic" in record:
        targets["toxicity"] = (record["toxic"] + record.get("score", record["toxic"])) / 2
    elif source == "komentarze":  # spiteful or harsh: neither clean nor abusive
        targets["toxicity"] = 0.5
    if source == "civil_comments" and "score" in record:
        targets["disagreement"] = 1 - 2 * abs(record["score"] - 0.5)
    if "irony" in record:
        targets["irony"] = record["irony"]
    return targets
