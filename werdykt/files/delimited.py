"""CSV and TSV."""

import csv
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from io import StringIO
from itertools import count
from pathlib import Path

from werdykt.errors import WerdyktError
from werdykt.files.columns import TEXT
from werdykt.files.contents import kind_of
from werdykt.files.decoding import Line, read_lines, read_opening
from werdykt.files.grid import GridRow, column_at, find_header, heads_figures, read_grid, sample
from werdykt.files.limits import MOST_ROW_CHARACTERS, MOST_ROW_LINES, MOST_UNCLOSED_QUOTES
from werdykt.files.records import Records
from werdykt.files.remarks import say

_DELIMITERS = ",;\t|"
_ONE_COLUMN = "\ud800"  # a delimiter that no decoded text holds


def read_delimited(path: Path, wanted: str | None) -> Records:
    delimiter, header = _layout(read_opening(path), wanted)
    rows = _rows(read_lines(path), delimiter, padded=header is not None and _is_padded(header))
    yield from read_grid(rows, wanted, delimited=True)


def looks_delimited(opening: str, wanted: str | None) -> bool:
    """Whether this is surely a table, and not comments that happen to hold commas."""
    delimiter, header = _layout(opening, wanted)
    if header and wanted:
        return True
    rows = _sample(opening, delimiter)
    if header:
        return _fits(header, rows)
    # A table whose names we do not know is better refused than scored line by line.
    if len(rows) < 3 or wanted == TEXT:  # which asks for whole lines
        return False
    return _fits(rows[0], rows) and heads_figures(rows, 0)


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
        tables = [pair for pair in headers if _fits(pair[1], samples[pair[0]])]
        delimiter, header = min(
            tables or headers, key=lambda pair: (pair[1].number, -len(pair[1].cells))
        )
        return delimiter if len(header.cells) > 1 else _ONE_COLUMN, header
    # A comma comes last: it is the likeliest to be a part of the comments.
    for delimiter in reversed(_DELIMITERS):
        if _is_table(samples[delimiter], delimiter):
            return delimiter, None
    return _ONE_COLUMN, None


def _fits(header: GridRow, rows: list[GridRow]) -> bool:
    """Whether most rows have the header's cells. "No, comment" is prose."""
    below = [len(row.cells) == len(header.cells) for row in rows if row.number > header.number]
    is_prose = _is_padded(header) and not heads_figures(rows, rows.index(header))
    return len(header.cells) > 1 and not is_prose and 2 * sum(below) > len(below)


def _is_table(rows: list[GridRow], delimiter: str) -> bool:
    """Whether the delimiter parts columns, and not the clauses of sentences."""
    split = [row for row in rows if len(row.cells) > 1]
    if 2 * len(split) <= len(rows):
        return False
    width, even = Counter(len(row.cells) for row in split).most_common(1)[0]
    if delimiter == "\t" or any(column_at(at, split).is_figures for at in range(min(width, 20))):
        return True
    prose = sum(all(cell.startswith((" ", ")")) for cell in row.cells[1:]) for row in split)  # ;)
    return 2 * even > len(rows) and 2 * prose < len(split)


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
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            cells = None
        if cells is not None and not _are_rows(feed.taken, delimiter, len(cells)):
            yield GridRow(number, cells, feed.accept())
            continue
        # The marks are meant as they stand: the comment opens with a quotation.
        text, fault = feed.keep_first()
        if _leaves_quote_open(text, delimiter):
            unclosed += 1
            if cells is None and delimiter != "\t":  # many programs write TSV with no quoting
                fault = say("unclosed_quote")
        if unclosed > MOST_UNCLOSED_QUOTES:
            raise WerdyktError(
                f"more than {MOST_UNCLOSED_QUOTES:,} quotation marks are never closed. "
                "Export it again as CSV, or as .txt if each line is one comment."
            ).because("file_unclosed_quotes", limit=MOST_UNCLOSED_QUOTES)
        yield GridRow(number, text.removesuffix("\n").split(delimiter), fault)


def _are_rows(lines: list[Line], delimiter: str, width: int) -> bool:
    """Whether two stray quotation marks have joined lines that are each a whole row."""
    if len(lines) == 1 or width == 1:
        return False
    rows = [line.text.split(delimiter) for line in lines if line.text.strip()]
    if any(len(row) != width or not row[0] for row in rows):
        return False
    figures = [[kind_of(cell) == "figure" for cell in row] for row in rows]
    shared = any(map(all, zip(*figures, strict=True)))
    if delimiter == "\t":  # which comments seldom hold
        return shared or not any(figures[0])
    is_price = delimiter == "," and width == 2 and rows[1][1][:1].isdigit()  # "2,50 zł"
    return shared and not is_price and not any(row[1].startswith(" ") for row in rows[1:])


def _leaves_quote_open(line: str, delimiter: str) -> bool:
    return any(
        cell.lstrip().startswith('"') and cell.count('"') % 2 for cell in line.split(delimiter)
    )


class _Feed:
    """Lines for the CSV reader, which can be taken back if they make no row."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self._lines = iter(lines)
        self._returned: deque[Line] = deque()
        self.taken: list[Line] = []

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        if len(self.taken) >= MOST_ROW_LINES:
            raise csv.Error
        line = self._returned.popleft() if self._returned else next(self._lines)
        self.taken.append(line)
        return line.text

    def accept(self) -> str | None:
        """End the row, and give the first fault of its lines."""
        taken, self.taken = self.taken, []
        return next((line.fault for line in taken if line.fault), None)

    def keep_first(self) -> Line:
        """End the row after its first line; the others will be read again."""
        (first, *others), self.taken = self.taken, []
        self._returned.extendleft(reversed(others))
        return first
