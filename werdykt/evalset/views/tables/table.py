"""A table of text, ready to be shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from werdykt.evalset.report import Figures, Report
from werdykt.evalset.voice import Voice


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int = 1
    """This many columns hold words, and the rest figures."""

    @classmethod
    def worded(
        cls,
        say: Voice,
        key: str,
        body: Sequence[Sequence[str]],
        header: Sequence[str] = (),
        *,
        names: int = 1,
        **values: object,
    ) -> Self:
        """With the title, note and header that the phrases have for this key."""
        title, note = say(f"{key}_title", **values), say(f"{key}_note", **values)
        return cls(title, note, header or say.each(f"{key}_header"), body, names)


def by_language(
    report: Report, say: Voice, key: str, lines: Mapping[str, Callable[[Figures], str]]
) -> Table:
    slices = report.slices()
    rows = [[name, *map(cell, slices.values())] for name, cell in lines.items()]
    return Table.worded(say, key, rows, ["", *(say(f"slice_{code}") for code in slices)])
