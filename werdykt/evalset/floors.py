"""`--fail-under`: the least that a run must reach."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Self

from werdykt.errors import WerdyktError
from werdykt.evalset.report import SLICES, Report

_FIGURES = (
    "accuracy", "precision", "recall", "f1", "macro_f1", "auc", "average_precision", "caught",
)  # fmt: skip
_Figure = Callable[[Report], float | None]
# Only those of which more is better: a ceiling on grade 0 held is a floor on grade 0 published.
_OTHER_FIGURES: dict[str, _Figure] = {
    "grade2.held": lambda r: r.traffic.grade2.shares.held if r.traffic else None,
    "grade0.published": lambda r: r.traffic.grade0.shares.published if r.traffic else None,
    "span_f1": lambda r: r.explanations.span_f1 if r.explanations else None,
}
_READERS: dict[str, _Figure] = {
    name: attrgetter(name) for name in (f"{code}.{f}" for code in SLICES for f in _FIGURES)
} | _OTHER_FIGURES
_MOST_FAILED = 0.01  # or a run could pass on the few rows that survived


@dataclass(frozen=True)
class Floor:
    name: str
    least: float

    @classmethod
    def parse(cls, given: str) -> Self:
        """`0.8`, `auc=0.9`, `pl.f1=0.75` or `grade2.held=0.6`."""
        path, _, number = given.strip().lower().rpartition("=")
        language, _, figure = path.rpartition(".")
        name = path if path in _OTHER_FIGURES else f"{language or 'all'}.{figure or 'accuracy'}"
        try:
            floor = cls(name, float(number))
            if name in _READERS and 0 <= floor.least <= 1:
                return floor
        except ValueError:
            pass
        raise WerdyktError(
            f'Cannot read --fail-under "{given}". Write 0.8, auc=0.9 or pl.f1=0.75, with a number '
            f"from 0 to 1. The figures are {', '.join([*_FIGURES, *_OTHER_FIGURES])}."
        )


def shortfalls(report: Report, floors: Sequence[Floor]) -> Iterator[str]:
    for floor in floors:
        name, value = floor.name, _READERS[floor.name](report)
        if value is None:
            yield f"{name} is not defined on these rows."
        elif value < floor.least:
            yield f"{name} is {value:.4f}, under {floor.least:g}."
    unanswered = report.judge.referred - report.judge.answered if report.judge else 0
    if floors and (failed := report.all.failed + unanswered) > _MOST_FAILED * report.all.rows:
        yield f"{failed} of {report.all.rows} rows failed, which is over {_MOST_FAILED:.0%}."
