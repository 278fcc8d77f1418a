"""How much a file may expand to, as it is read.

A workbook stores a repeated text once, an export gives an article's title to each of its comments,
and every row has every column. So a few kilobytes could make gigabytes of rows.
"""

from typing import Any

from werdykt.errors import WerdyktError
from werdykt.files.limits import (
    ALWAYS_CHARACTERS,
    ALWAYS_NAME_CHARACTERS,
    ALWAYS_ROWS,
    MOST_BYTES,
    MOST_GROWTH,
)

_AROUND_A_NAME = len('"": null')


class Allowance:
    """For one reading of a file of `size` bytes, as it was given."""

    def __init__(self, size: int) -> None:
        self.most_characters = min(MOST_BYTES, max(ALWAYS_CHARACTERS, MOST_GROWTH * size))
        self._size, self._characters, self._names = size, 0, 0

    def take(self, content: Any) -> None:
        self._characters += _length(content)
        if self._characters > self.most_characters:
            raise WerdyktError(
                f"it expands to more than {self.most_characters:,} characters, as its rows repeat "
                "a long text. Remove that text, or save the comments as CSV."
            ).because("file_expands")

    def add_column(self, name: str) -> None:
        self._names += len(name) + _AROUND_A_NAME

    def check_rows(self, rows: int) -> None:
        if rows > max(ALWAYS_ROWS, self._size):
            raise WerdyktError(
                "it has more rows than bytes, so they cannot be real comments. "
                "To read it all the same, save it as plain CSV."
            ).because("file_too_many_rows")
        if rows * self._names > max(ALWAYS_NAME_CHARACTERS, MOST_GROWTH * self._size):
            raise WerdyktError(
                "its results would be huge, as it has many empty columns or very long names. "
                "Remove the columns that are not needed."
            ).because("file_too_sparse")


def _length(content: Any) -> int:
    """Never more than it would take in a plain file."""
    match content:
        case str():
            return len(content)
        case dict():
            return sum(map(_length, filter(None, content.values())))
        case list() | tuple():
            return len(content) + sum(map(_length, filter(None, content)))
    return 0
