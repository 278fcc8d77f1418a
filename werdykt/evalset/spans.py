"""How well highlights match the words that people marked."""

from collections.abc import Iterable

Offsets = Iterable[tuple[int, int]]


def character_f1(found: Offsets, marked: Offsets) -> float:
    """The measure of SemEval-2021 Task 5 for one comment: 1 if both are empty."""
    ours, theirs = (
        {at for start, end in spans for at in range(start, end)} for spans in (found, marked)
    )
    return 2 * len(ours & theirs) / (len(ours) + len(theirs)) if ours or theirs else 1.0
