"""`--fail-under`: the least that a run must reach."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from werdykt.errors import WerdyktError
from werdykt.evalset.report import SLICES, Report

_FIGURES = ("accuracy", "precision", "recall", "f1", "macro_f1", "auc", "average_precision")
_MOST_FAILED = 0.01  # or a run could pass on the few rows that survived


@dataclass(frozen=True)
class Floor:
    language: str
    figure: str
    least: float

    @classmethod
    def parse(cls, given: str) -> Self:
        """`0.8`, `auc=0.9` or `pl.f1=0.75`."""
        path, _, number = given.strip().lower().rpartition("=")
        language, _, figure = path.rpartition(".")
        try:
            floor = cls(language or "all", figure or "accuracy", float(number))
            if floor.language in SLICES and floor.figure in _FIGURES and 0 <= floor.least <= 1:
                return floor
        except ValueError:
            pass
        raise WerdyktError(
            f'Cannot read --fail-under "{given}". Write 0.8, auc=0.9 or pl.f1=0.75, with a number '
            f"from 0 to 1. The figures are {', '.join(_FIGURES)}."
        )


def shortfalls(report: Report, floors: Sequence[Floor]) -> Iterator[str]:
    for floor in floors:
        name = f"{floor.language}.{floor.figure}"
        value = getattr(getattr(report, floor.language), floor.figure)
        if value is None:
            yield f"{name} is not defined on these rows."
        elif value < floor.least:
            yield f"{name} is {value:.4f}, under {floor.least:g}."
    unanswered = report.judge.referred - report.judge.answered if report.judge else 0
    if floors and (failed := report.all.failed + unanswered) > _MOST_FAILED * report.all.rows:
        yield f"{failed} of {report.all.rows} rows failed, which is over {_MOST_FAILED:.0%}."
