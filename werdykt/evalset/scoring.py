"""Putting a data set through a pipeline, by the same call that the API makes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from werdykt.evalset.dataset import Dataset, Example, Target
from werdykt.evalset.measures.metrics import Flags, Numbers
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.screens import Reading, Screen
from werdykt.text.passage import Passage
from werdykt.verdict import Notice, Verdict

OnProgress = Callable[[int, int], None]  # comments done, comments in all

_CHUNK = 32  # and so the most answers of a judge that an interruption loses


@dataclass(frozen=True)
class Scored:
    example: Example
    verdict: Verdict
    reading: Reading | None  # None for an empty comment
    score: float

    @property
    def language(self) -> str | None:
        return self.example.language or self.verdict.language

    @property
    def wrong(self) -> bool:
        return (self.score >= 0.5) != self.example.toxic


@dataclass(frozen=True)
class Failed:
    number: int
    language: str | None
    cause: Notice


@dataclass(frozen=True)
class Analysed:
    number: int
    grade: int  # 0 is clean, 1 debatable and 2 toxic
    verdict: Verdict
    reading: Reading | None


@dataclass(frozen=True)
class Run:
    """Every row of a data set but the debatable ones is either scored or failed."""

    scored: list[Scored]
    failed: list[Failed]
    analysed: list[Analysed]
    """All that went through the pipeline, whatever came of it."""


@dataclass(frozen=True)
class _Witness:
    """A screen that keeps its readings: some figures need more than a verdict shows."""

    screen: Screen
    readings: dict[str, list[Reading]] = field(default_factory=dict)

    def read(self, passages: Sequence[Passage]) -> list[Reading]:
        readings = self.screen.read(passages)
        for passage, reading in zip(passages, readings, strict=True):
            self.readings.setdefault(passage.sent, []).append(reading)
        return readings

    def behind(self, verdict: Verdict) -> Reading | None:
        """A comment's parts are read too, each by one model or both, and any may give the score."""
        readings = self.readings.get(verdict.text, ())
        return next((r for r in readings if round(r.score, 4) == verdict.screen_score), None)


def run_pipeline(
    dataset: Dataset,
    pipeline: Pipeline,
    on_progress: OnProgress | None = None,
    *,
    all_at_once: bool = False,
) -> Run:
    witness, comments = _Witness(pipeline.screen), dataset.comments
    pipeline, verdicts = replace(pipeline, screen=witness), list[Verdict]()
    while len(verdicts) < len(comments):
        chunk = comments if all_at_once else comments[len(verdicts) : len(verdicts) + _CHUNK]
        verdicts += pipeline.analyze(chunk, remember=False)
        if on_progress:
            on_progress(len(verdicts), len(comments))

    grades = [(example.number, 2 * example.toxic) for example in dataset.examples]
    grades += [(number, 1) for number in dataset.debatable]
    analysed = [
        Analysed(number, grade, verdict, witness.behind(verdict))
        for (number, grade), verdict in zip(grades, verdicts, strict=True)
    ]
    unusable = [Failed(number, None, cause) for number, cause in dataset.unusable.items()]
    run = Run([], unusable, analysed)
    unassessed = Notice(code="not_assessed", message=f"The screen gave no {dataset.target} score.")
    for example, row in zip(dataset.examples, analysed, strict=False):
        verdict, reading = row.verdict, row.reading
        if (score := _score(dataset.target, verdict, reading)) is None:
            language = example.language or verdict.language
            run.failed.append(Failed(example.number, language, verdict.error or unassessed))
        else:
            run.scored.append(Scored(example, verdict, reading, score))
    return run


def _score(target: Target, verdict: Verdict, reading: Reading | None) -> float | None:
    return {
        "toxicity": verdict.score,
        "identity_attack": verdict.categories.identity_attack,
        "irony": reading.irony if reading else None,
    }[target]


def labels_and_scores(rows: Sequence[Scored]) -> tuple[Flags, Numbers]:
    return np.array([r.example.toxic for r in rows], bool), np.array([r.score for r in rows], float)


def in_language(rows: Sequence[Scored], language: str) -> list[Scored]:
    """`all` takes every row, those in a third language or in none included."""
    return [row for row in rows if language in ("all", row.language)]
