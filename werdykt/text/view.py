"""A reading of a comment that knows where each of its characters came from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

GAP = "\t"  # stands where something was left out, so that no span reaches across


class Edit(NamedTuple):
    start: int
    end: int
    text: str = ""


@dataclass(frozen=True)
class View:
    """Character `i` of `text` stands for `starts[i]` to `ends[i]` of the text as sent."""

    text: str
    starts: Sequence[int]
    ends: Sequence[int]

    @staticmethod
    def of(sent: str) -> "View":
        return View(sent, range(len(sent)), range(1, len(sent) + 1))

    @staticmethod
    def joined(views: Iterable["View"]) -> "View":
        """Each on a line of its own."""
        parts = [view for view in views if view.text]
        if len(parts) == 1:
            return parts[0]
        starts: list[int] = []
        ends: list[int] = []
        for part in parts:
            starts += [*part.starts, part.ends[-1]]
            ends += [*part.ends, part.ends[-1]]
        return View("\n".join(part.text for part in parts), starts[:-1], ends[:-1])

    def __getitem__(self, cut: slice) -> "View":
        return View(self.text[cut], self.starts[cut], self.ends[cut])

    def place(self, start: int, end: int) -> tuple[int, int]:
        """Where `text[start:end]`, which must not be empty, stands in the text as sent."""
        return min(self.starts[start:end]), max(self.ends[start:end])

    def edited(self, edits: Iterable[Edit]) -> "View":
        """The edits must be in order. What an edit puts in stands for all that it takes out."""
        parts: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        kept = 0
        for start, end, text in edits:
            first, last = self.place(start, end) if start < end else [self.starts[start]] * 2
            parts += [self.text[kept:start], text]
            starts += [*self.starts[kept:start], *[first] * len(text)]
            ends += [*self.ends[kept:start], *[last] * len(text)]
            kept = end
        if not parts:
            return self
        rest = self[kept:]
        return View("".join([*parts, rest.text]), [*starts, *rest.starts], [*ends, *rest.ends])

    def runs(self, wanted: Callable[[int], object]) -> list[slice]:
        """The stretches of `text` that come from wanted positions of the text as sent."""
        found, start = [], 0
        for inside, run in groupby(map(bool, map(wanted, self.starts))):
            end = start + len(list(run))
            if inside:
                found.append(slice(start, end))
            start = end
        return found

    def first_run(self, places: range) -> str:
        """The text of the first of `runs`, in a time that does not grow with the rest."""
        known = (self._first_from[at] for at in places if at in self._first_from)
        start = end = min(known, default=len(self.text))
        while end < len(self.text) and self.starts[end] in places:
            end += 1
        return self.text[start:end]

    @cached_property
    def _first_from(self) -> dict[int, int]:
        return {self.starts[at]: at for at in reversed(range(len(self.text)))}

    def without(self, unwanted: Callable[[int], object], gap: str = "") -> "View":
        return self.edited(Edit(run.start, run.stop, gap) for run in self.runs(unwanted))
