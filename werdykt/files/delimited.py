"""CSV and TSV."""

import csv
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from io import StringIO
from itertools import count
from pathlib import Path

from werdykt.errors import WerdyktError
from werdykt.files.decoding import Line, read_lines, read_opening
from werdykt.files.grid import GridRow, find_header, read_grid, sample
from werdykt.files.limits import MOST_ROW_CHARACTERS, MOST_ROW_LINES, MOST_UNCLOSED_QUOTES
from werdykt.files.records import Record

_DELIMITERS = ",;\t|"
_ONE_COLUMN = "\ud800"  # a delimiter that no decoded text holds
_UNCLOSED = "a quotation mark is never closed. Close it, and double any inside the comment."


def read_delimited(path: Path, wanted: str | None) -> Generator[Record]:
    delimiter, header = _layout(read_opening(path), wanted)
    rows = _rows(read_lines(path), delimiter, padded=header is not None and _is_padded(header))
    yield from read_grid(rows, wanted, delimited=True)


def looks_delimited(opening: str, wanted: str | None) -> bool:
    """Whether this is surely a table, and not comments that happen to hold commas."""
    delimiter, header = _layout(opening, wanted)
    if header is None or wanted:
        return header is not None
    if delimiter == _ONE_COLUMN or _is_padded(header):  # "No, comment" is prose
        return False
    below = [row for row in _sample(opening, delimiter) if row.number > header.number]
    return 2 * sum(len(row.cells) == len(header.cells) for row in below) > len(below)


def _layout(opening: str, wanted: str | None) -> tuple[str, GridRow | None]:
    """The delimiter that gives the earliest and widest header, or else splits most rows."""
    samples = {delimiter: _sample(opening, delimiter) for delimiter in _DELIMITERS}
    headers = [
        (delimiter, header)
        for name in (wanted, None)
        for delimiter, rows in samples.items()
        if (header := find_header(rows, name))
    ]
    if headers:
        delimiter, header = min(headers, key=lambda pair: (pair[1].number, -len(pair[1].cells)))
        return delimiter if len(header.cells) > 1 else _ONE_COLUMN, header
    for delimiter, rows in samples.items():
        if 2 * sum(len(row.cells) > 1 for row in rows) > len(rows):
            return delimiter, None
    return _ONE_COLUMN, None


def _sample(opening: str, delimiter: str) -> list[GridRow]:
    return sample(_rows(map(Line, StringIO(opening)), delimiter))


def _is_padded(header: GridRow) -> bool:
    """As in `id, text`."""
    return any(cell.startswith(" ") for cell in header.cells[1:])


def _rows(lines: Iterable[Line], delimiter: str, *, padded: bool = False) -> Iterator[GridRow]:
    """Numbered as a spreadsheet shows them. A stray quotation mark spoils only its own line."""
    # The limit is the process's, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), MOST_ROW_CHARACTERS))
    feed = _Feed(lines)
    reader = csv.reader(feed, delimiter=delimiter, skipinitialspace=padded, strict=True)
    unclosed = 0
    for number in count(1):
        try:
            row = GridRow(number, next(reader), feed.accept())
        except StopIteration:
            return
        except csv.Error:
            text, fault = feed.keep_first()
            if _leaves_quote_open(text, delimiter):
                fault = _UNCLOSED
                unclosed += 1
            # If not, its marks are meant as they stand: the comment opens with a quotation.
            row = GridRow(number, text.removesuffix("\n").split(delimiter), fault)
        if unclosed > MOST_UNCLOSED_QUOTES:
            raise WerdyktError(
                f"more than {MOST_UNCLOSED_QUOTES:,} quotation marks are never closed. "
                "Export it again as CSV, or as .txt if each line is one comment."
            )
        yield row


def _leaves_quote_open(line: str, delimiter: str) -> bool:
    return any(
        cell.lstrip().startswith('"') and cell.count('"') % 2 for cell in line.split(delimiter)
    )


class _Feed:
    """Lines for the CSV reader, which can be taken back if they make no row."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self._lines = iter(lines)
        self._returned: deque[Line] = deque()
        self._taken: list[Line] = []

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        if len(self._taken) >= MOST_ROW_LINES:
            raise csv.Error
        line = self._returned.popleft() if self._returned else next(self._lines)
        self._taken.append(line)
        return line.text

    def accept(self) -> str | None:
        """End the row, and give the first fault of its lines."""
        taken, self._taken = self._taken, []
        return next((line.fault for line in taken if line.fault), None)

    def keep_first(self) -> Line:
        """End the row after its first line; the others will be read again."""
        (first, *others), self._taken = self._taken, []
        self._returned.extendleft(reversed(others))
        return first
