"""Our larger model, which reads again what the screen flags. See docs/reference/model-card.md.

Alone it is little better than the screen, but it errs elsewhere, so their mean is.
"""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from werdykt.pipelines.odds import blend, logit
from werdykt.pipelines.screens import Reading, Screen
from werdykt.pipelines.screens.builtin import BuiltinScreen
from werdykt.pipelines.screens.calibration import Curve, SpanRule
from werdykt.pipelines.spans import marked_words
from werdykt.text.passage import Passage
from werdykt.verdict import Categories, Signals, Tongue, Value

SHIPPED_READER = Path(__file__).with_name("reader")
PAIRING = "pairing.json"
FLAGGED = 0.4  # the default policy's `borderline_from`. A score must not depend on the policy
_POSSIBLE_DANGER = 0.1
_EXCERPT = 1500  # characters


class Pairing(Value):
    """What turns the mean of both models' logits into a probability. Fitted on validation rows."""

    screen: str
    """The screen that it was fitted with. Beside any other, the mean stands as it is."""
    toxicity: dict[Tongue, Curve]
    spans: SpanRule


class SecondReader:
    """Loaded at first need: many processes never meet a flagged comment."""

    def __init__(self, folder: Path = SHIPPED_READER, threads: int | None = None) -> None:
        self._folder, self._threads = folder, threads
        self._lock = threading.Lock()
        self._loaded: tuple[BuiltinScreen, Pairing] | None = None

    def reread(self, passages: Sequence[Passage], readings: Sequence[Reading]) -> list[Reading]:
        model, pairing = self._load()
        parts = list(map(_part_to_read, passages, readings))
        return [
            joined(passage, first, second, pairing, whole=part is passage)
            for passage, part, first, second in zip(
                passages, parts, readings, model.read(parts), strict=True
            )
        ]

    def _load(self) -> tuple[BuiltinScreen, Pairing]:
        with self._lock:
            if self._loaded is None:
                model = BuiltinScreen(self._folder, self._threads, family="werdykt-reader")
                pairing = Pairing.model_validate_json((self._folder / PAIRING).read_bytes())
                self._loaded = model, pairing
            return self._loaded


@dataclass(frozen=True)
class Pair:
    """A screen with the second reader behind it."""

    screen: Screen
    reader: SecondReader
    partner: str | None
    """The model whose flags it reads unasked. Whatever is under a deep analysis it always reads."""
    reads_all: bool = False
    """It also reads what the partner passes. That changes no score, but adds `Reading.second`."""

    @property
    def name(self) -> str | None:
        """The screen's, if it has one."""
        return getattr(self.screen, "name", None)

    def read(self, passages: Sequence[Passage]) -> list[Reading]:
        readings = self.screen.read(passages)
        partners = {at for at, reading in enumerate(readings) if reading.model == self.partner}
        has_a_say = {
            at
            for at, passage in enumerate(passages)
            if passage.deep or (at in partners and is_flagged(readings[at]))
        }
        again = sorted(has_a_say | partners if self.reads_all else has_a_say)
        if again:
            seconds = self.reader.reread(
                [passages[at] for at in again], [readings[at] for at in again]
            )
            for at, reading in zip(again, seconds, strict=True):
                said = reading if at in has_a_say else readings[at]
                readings[at] = replace(
                    said, second=reading.second, second_reader=reading.second_reader
                )
        return readings


def reading_all(screen: Screen) -> Screen:
    """The screen with its second reader on every comment, if that reads unasked at all."""
    return replace(screen, reads_all=True) if isinstance(screen, Pair) else screen


def is_flagged(reading: Reading) -> bool:
    dangers = reading.categories.threat, reading.signals.self_harm, reading.signals.spam
    return reading.score >= FLAGGED or any((p or 0) >= _POSSIBLE_DANGER for p in dangers)


def joined(
    passage: Passage, first: Reading, second: Reading, pairing: Pairing, whole: bool = True
) -> Reading:
    """Both models' say. From an excerpt only the score counts: the rest may hold other faults."""
    score = blend(first.score, second.score, 0.5)
    if first.model == pairing.screen:
        score = pairing.toxicity["pl" if passage.language == "pl" else "en"](logit(score))
    reading = replace(first, score=score, second_reader=second.model, second=second)
    if not whole:
        return reading
    words = mean_words(first, second)
    return replace(
        reading,
        categories=Categories(**_means(dict(first.categories), dict(second.categories))),
        signals=Signals(**_means(dict(first.signals), dict(second.signals))),
        reasons=_means(first.reasons, second.reasons),
        irony=_mean(first.irony, second.irony),
        words=words,
        spans=marked_words(passage, words, pairing.spans.cutoff(words), "screen"),
    )


def mean_words(first: Reading, second: Reading) -> list[float]:
    return [(a + b) / 2 for a, b in zip(first.words or second.words, second.words, strict=True)]


def _part_to_read(passage: Passage, reading: Reading) -> Passage:
    """Of a long comment that nobody has disputed, the part round its most suspect word."""
    if passage.deep or len(passage.prose.text) <= _EXCERPT or not reading.words:
        return passage
    suspect = passage.cuts[max(range(len(reading.words)), key=reading.words.__getitem__)]
    start = max(0, suspect.start - _EXCERPT // 2)
    return passage.part(passage.prose[start : start + _EXCERPT], passage.language)


def _means(
    first: Mapping[str, float | None], second: Mapping[str, float | None]
) -> dict[str, float]:
    means = {name: _mean(first.get(name), second.get(name)) for name in {**first, **second}}
    return {name: mean for name, mean in means.items() if mean is not None}


def _mean(first: float | None, second: float | None) -> float | None:
    if first is None or second is None:
        return second if first is None else first
    return round(blend(first, second, 0.5), 4)
