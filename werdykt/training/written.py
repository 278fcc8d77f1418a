"""The model-written material, whose formats `examples/README.md` gives."""

import re
from collections.abc import Iterator
from pathlib import Path
from random import Random

from werdykt.training.row import Row

FRAME_TOPICS = ("groups", "insults", "quotes")
_FOLDER = Path(__file__).with_name("examples")
_HEAD_OF_TAG = {
    "i": "insult", "o": "obscene", "t": "threat", "h": "identity_attack",
    "s": "sexual_explicit", "r": "irony",
}  # fmt: skip
_MARKED = re.compile(r"\[\[(.+?)\]\]")
_CASES = ("nom", "gen", "dat", "acc", "ins", "voc")
_FILLERS_A_FRAME = 8
_SWEARING = 0.4  # aimed at nobody, it is fine on some sites and not on others


def read_examples(language: str) -> Iterator[Row]:
    for path in sorted(_FOLDER.glob(f"{language}_*.txt")):
        for line in _lines(path):
            yield _row(line, language)


def read_frames(topic: str, language: str) -> Iterator[Row]:
    """Each frame with several fillers, so that what is said counts and not of whom or what."""
    random, fillers = Random(0), _fillers(topic, language)
    for frame in _lines(_FOLDER / "frames" / topic / f"{language}.txt"):
        for filler in random.sample(fillers, _FILLERS_A_FRAME):
            yield _row(frame.format_map(filler), language, frame)


def read_names(language: str) -> list[str]:
    """Insults as they are said to someone's face."""
    return [cases.get("voc", cases["nom"]) for cases in _fillers("insults", language)]


def read_words() -> str:
    return "\n".join(path.read_text("utf-8") for path in sorted(_FOLDER.glob("words/*.txt")))


def _fillers(topic: str, language: str) -> list[dict[str, str]]:
    lines = _lines(_FOLDER / "frames" / topic / f"{language}_fillers.txt")
    return [dict(zip(_CASES, line.split(", "), strict=False)) for line in lines]


def _lines(path: Path) -> list[str]:
    return [line for line in path.read_text("utf-8").splitlines() if line and line[0] != "#"]


def _row(line: str, language: str, frame: str = "") -> Row:
    label, tags, marked = line.split(" | ", 2)
    toxic = label == "1"
    spans = tuple(  # each earlier pair of brackets moves a span four places to the left
        (match.start() - 4 * earlier, match.end() - 4 * (earlier + 1))
        for earlier, match in enumerate(_MARKED.finditer(marked))
    )
    targets = {head: float(tag in tags) for tag, head in _HEAD_OF_TAG.items()}
    targets["toxicity"] = 1 if toxic else _SWEARING * targets["obscene"]
    # Swearing that nobody marked is still what a flagged comment's highlight should show.
    labelled = toxic or not targets["obscene"]
    text = _MARKED.sub(r"\1", marked)
    return Row(text, language, toxic, targets, spans if labelled else None, frame=frame)
