"""A file's row as it is stored. Its job has the columns' names, which can outweigh the cells."""

from collections.abc import Sequence
from typing import Any

from werdykt.files.records import is_blank

Runs = list[list[Any]]
"""Each cell in order, and how many times it stands there: `[["Hi", 1], ["", 998]]`."""


def packed(cells: dict[str, Any], columns: Sequence[str]) -> Runs | dict[str, Any]:
    """An import has no columns, and its rows stay as they are."""
    runs: Runs = []
    for cell in map(cells.get, columns):
        if runs and is_blank(cell) and runs[-1][0] == cell:
            runs[-1][1] += 1
        else:
            runs.append([cell, 1])
    return runs or cells


def unpacked(stored: Runs | dict[str, Any], columns: Sequence[str]) -> dict[str, Any]:
    """Erased rows, and those of the first release, are stored by name."""
    if isinstance(stored, dict):
        return stored
    return dict(zip(columns, (cell for cell, times in stored for _ in range(times)), strict=True))
