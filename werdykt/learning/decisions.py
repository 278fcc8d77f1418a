"""Decisions as a model learns from them: each once, with the screen's reading of it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice
from pathlib import Path
from zlib import crc32

from werdykt.pipelines.screens import Reading, Screen
from werdykt.pipelines.screens.site import Scores, SiteModel
from werdykt.pipelines.screens.site_grams import distinct, grams_by_word
from werdykt.text.passage import Passage
from werdykt.verdict import Format

# Together these keep the screen's reading under half a minute on two slow cores.
MOST_DECISIONS = 2000
_MOST_CHARACTERS = 400_000
_LONGEST = 10_000

_ANCHORS = Path(__file__).with_name("anchors.txt")


@dataclass(frozen=True)
class Decision:
    text: str
    language: str | None
    toxic: bool
    format: Format = "auto"


@dataclass(frozen=True)
class ScreenedDecision:
    passage: Passage
    reading: Reading
    toxic: bool

    @cached_property
    def grams(self) -> set[int]:
        return distinct(grams_by_word(self.passage))

    @cached_property
    def fingerprint(self) -> int:
        return crc32(f"{self.toxic} {_wording(self.passage)}".encode())

    def scored_by(self, model: SiteModel) -> Scores:
        return model.adapt(self.passage, self.reading).scores


def screen_decisions(decisions: Iterable[Decision], screen: Screen) -> list[ScreenedDecision]:
    """As many as there is time for, from the start. Of duplicates, only the first counts."""
    chosen = list(_affordable(without_duplicates(decisions)))
    readings = screen.read([passage for passage, _ in chosen])
    return [
        ScreenedDecision(passage, reading, toxic)
        for (passage, toxic), reading in zip(chosen, readings, strict=True)
    ]


def without_duplicates(decisions: Iterable[Decision]) -> Iterator[tuple[Passage, bool]]:
    """Also without the comments that have no words, or are too long to be worth their time."""
    seen = {""}
    for decision in decisions:
        if len(decision.text) <= _LONGEST:
            passage = Passage.of(decision.text, decision.language, decision.format)
            if (wording := _wording(passage)) not in seen:
                seen.add(wording)
                yield passage, decision.toxic


@cache
def anchors() -> tuple[Decision, ...]:
    """Model-written comments that every model is also fitted on, to keep it near the screen."""
    return tuple(read_lines(_ANCHORS, "identity", "toxic", "clean"))


def read_lines(path: Path, *kinds: str) -> list[Decision]:
    lines = path.read_text(encoding="utf-8").splitlines()
    fields = [line.split(" | ", 2) for line in lines if not line.startswith("#")]
    return [Decision(text, code, kind == "toxic") for code, kind, text in fields if kind in kinds]


def _affordable(labelled: Iterable[tuple[Passage, bool]]) -> Iterator[tuple[Passage, bool]]:
    characters = 0
    for passage, toxic in islice(labelled, MOST_DECISIONS):
        characters += len(passage.normalised.text)
        if characters > _MOST_CHARACTERS:
            return
        yield passage, toxic


def _wording(passage: Passage) -> str:
    """The same for copies that differ in case, punctuation or disguise."""
    return " ".join(word.form for word in passage.normalised.words)
