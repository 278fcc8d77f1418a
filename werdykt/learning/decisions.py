"""Decisions as a model learns from them: each once, with the screen's reading of it."""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeVar
from zlib import crc32

from werdykt import turns
from werdykt.errors import WerdyktError
from werdykt.pipelines.screens import Reading, Screen
from werdykt.pipelines.screens.site_grams import hosts, without_placeholders
from werdykt.pipelines.uncertainty import margin
from werdykt.text.passage import Passage
from werdykt.verdict import Format

Item = TypeVar("Item")

FEWEST_DECISIONS = 8
# Together these bound the time and the memory that learning takes.
MOST_DECISIONS = 50_000
_MOST_CHARACTERS = 15_000_000
LONGEST = 10_000
_SLICE = 10_000  # characters read at a time
_LEAST_INTEREST = 0.1

_ANCHORS = Path(__file__).with_name("anchors.txt")


@dataclass(frozen=True)
class Decision:
    text: str
    language: str | None
    toxic: bool | None
    """None if nobody has said: it is spam, or only part of the traffic."""
    format: Format = "auto"
    spam: bool = False
    judge_score: float | None = None
    """Set if the label is a judge's, and no person's."""
    verdict_id: str | None = None


class Screened(NamedTuple):
    decision: Decision
    passage: Passage
    reading: Reading

    @property
    def fingerprint(self) -> int:
        return crc32(f"{self.decision.toxic} {_wording(self.passage)}".encode())


Prepared = tuple[Decision, Passage]


def without_duplicates(decisions: Iterable[Decision]) -> Iterator[Prepared]:
    """Of copies, the first counts. Comments that say nothing are left out too."""
    seen = {hash("")}
    for decision, passage in prepared(decisions):
        if (wording := hash(_wording(passage))) not in seen:
            seen.add(wording)
            yield decision, passage


def prepared(decisions: Iterable[Decision]) -> Iterator[Prepared]:
    """Without the comments that are too long to be worth their time."""
    for decision in decisions:
        if len(decision.text) <= LONGEST:
            turns.give_way()
            passage = Passage.of(decision.text, decision.language, decision.format)
            yield decision, without_placeholders(passage)


def affordable(comments: Iterable[Prepared]) -> Iterator[Prepared]:
    characters = 0
    for decision, passage in islice(comments, MOST_DECISIONS):
        if (characters := characters + len(passage.normalised.text)) > _MOST_CHARACTERS:
            return
        yield decision, passage


def screened(comments: Iterable[Prepared], screen: Screen) -> Iterator[Screened]:
    """A few at a time, since a passage is large, and live comments must not wait."""
    for some, characters in turns.slices(comments, lambda each: len(each[1].text), _SLICE):
        with turns.turn(characters):
            readings = screen.read([passage for _, passage in some])
        yield from (Screened(*each, reading) for each, reading in zip(some, readings, strict=True))


def too_few(found: int) -> WerdyktError:
    return WerdyktError(
        f"Learning needs decisions on at least {FEWEST_DECISIONS} different comments, and has "
        f"{found}. Settle more cases in the review queue."
    ).because("too_few_decisions", needed=FEWEST_DECISIONS, found=found)


def informative(scored: Iterable[tuple[Item, str, float]], count: int) -> list[Item]:
    """A draw that favours doubtful scores, from items with their texts and scores.

    The most doubtful alone would leave the rest of the scale untaught. The text casts its own lot,
    so the same comments are drawn again (Efraimidis and Spirakis, 2006).
    """

    def lot(entry: tuple[Item, str, float]) -> float:
        _, text, score = entry
        chance = (crc32(text.encode(errors="replace")) + 1) / 2**32
        return -math.log(chance) / (_LEAST_INTEREST + margin(score))

    return [item for item, _, _ in heapq.nsmallest(count, scored, key=lot)]


@cache
def anchors() -> tuple[Decision, ...]:
    """Model-written comments that every model is also fitted on, to keep it near the screen."""
    return tuple(read_lines(_ANCHORS, "identity", "toxic", "clean"))


def read_lines(path: Path, *kinds: str) -> list[Decision]:
    lines = path.read_text(encoding="utf-8").splitlines()
    fields = [line.split(" | ", 2) for line in lines if not line.startswith("#")]
    return [Decision(text, code, kind == "toxic") for code, kind, text in fields if kind in kinds]


def _wording(passage: Passage) -> str:
    """The same for copies that differ in case, punctuation or disguise."""
    words = " ".join(word.form for word in passage.normalised.words)
    return words or " ".join(map(str, hosts(passage)))
