"""A table of text, ready to be shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from werdykt.evalset.report import Figures, Report


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int = 1
    """This many columns hold words, and the rest figures."""


def by_language(
    report: Report, title: str, note: str, lines: Mapping[str, Callable[[Figures], str]]
) -> Table:
    slices = report.slices()
    rows = [[name, *map(cell, slices.values())] for name, cell in lines.items()]
    return Table(title, note, ["", *slices], rows)
