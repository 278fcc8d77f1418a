"""The model-written material, whose formats `examples/README.md` gives."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from random import Random

from werdykt.pipelines.reasons import EXCUSES, TARGETS
from werdykt.pipelines.screens.kinds import Kind, Kinds
from werdykt.text.spelling import fold
from werdykt.training.row import Row

FRAME_TOPICS = ("groups", "insults", "quotes")
_FOLDER = Path(__file__).with_name("examples")
_HEAD_OF_TAG = {
    "i": "insult", "o": "obscene", "t": "threat", "h": "identity_attack",
    "s": "sexual_explicit", "r": "irony", "m": "self_harm", "p": "spam",
    "y": "at_reader", "n": "at_person", "g": "at_group",
    "q": "quoted", "d": "denied", "a": "at_author", "z": "at_nobody",
}  # fmt: skip
_DECLARED_TAGS = re.compile(r"# tags: (\w+)")
_USUAL_TAGS = "iohsmp"
_MARKED = re.compile(r"\[\[(.+?)\]\]")
_CASES = ("nom", "gen", "dat", "acc", "ins", "voc")
_FILLERS_A_FRAME = 8
_SWEARING = 0.2  # aimed at nobody, it is fine on some sites and not on others


def example_files(language: str) -> list[Path]:
    return sorted(_FOLDER.glob(f"{language}_*.txt"))


def read_examples(language: str) -> Iterator[Row]:
    for path in example_files(language):
        yield from read_file(path)


def read_file(path: Path) -> Iterator[Row]:
    complete = _complete_tags(path)
    for line in _lines(path):
        yield _row(line, path.name[:2], complete)


def read_labels(source: str) -> dict[str, dict[str, float]]:
    """A model's labels for rows of a public source: targets by the row's id."""
    path = _FOLDER / "labels" / f"{source}.txt"
    entries = (line.split(" | ") for line in (_lines(path) if path.is_file() else ()))
    return {
        name: _tagged(tags, "".join(_HEAD_OF_TAG), grade != "0") | {"toxicity": int(grade) / 2}
        for name, grade, tags in entries
    }


def read_frames(topic: str, language: str) -> Iterator[Row]:
    """Each frame with several fillers, so that what is said counts and not of whom or what."""
    random, fillers = Random(0), _fillers(topic, language)
    path = _FOLDER / "frames" / topic / f"{language}.txt"
    complete = _complete_tags(path)
    for frame in _lines(path):
        for filler in random.sample(fillers, _FILLERS_A_FRAME):
            yield _row(frame.format_map(filler), language, complete, frame)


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


def _complete_tags(path: Path) -> str:
    """The tags whose absence from a line of this file means "no", and not "unlabelled"."""
    declared = _DECLARED_TAGS.match(path.read_text("utf-8"))
    return declared[1] if declared else _USUAL_TAGS


def _tagged(tags: str, complete: str, toxic: bool) -> dict[str, float]:
    return {
        head: float(tag in tags)
        for tag, head in _HEAD_OF_TAG.items()
        if tag in tags + complete and head not in (EXCUSES if toxic else TARGETS)
    }


@cache
def word_kinds() -> Kinds:
    return Kinds(read_words())


def _is_violent(text: str) -> bool:
    return any(word_kinds().of(word) is Kind.VIOLENCE for word in re.findall("[a-z]+", fold(text)))


def _row(line: str, language: str, complete: str, frame: str = "") -> Row:
    label, tags, marked = line.split(" | ", 2)
    toxic = label == "1"
    spans = tuple(  # each earlier pair of brackets moves a span four places to the left
        (match.start() - 4 * earlier, match.end() - 4 * (earlier + 1))
        for earlier, match in enumerate(_MARKED.finditer(marked))
    )
    targets = _tagged(tags, complete, toxic)
    if not (toxic and _is_violent(marked)):  # such a row may be a threat that nobody tagged
        targets.setdefault("threat", 0)
    if targets.get("threat") and "t" not in complete and "i" not in tags:
        del targets["insult"]
    targets["toxicity"] = 1 if toxic else _SWEARING * targets["obscene"]
    # Swearing that nobody marked is still what a flagged comment's highlight should show.
    labelled = toxic or not targets["obscene"]
    text = _MARKED.sub(r"\1", marked)
    return Row(text, language, toxic, targets, spans if labelled else None, frame=frame)
