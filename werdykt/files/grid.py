"""Rows of cells under a header, as CSV files and worksheets both have them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from statistics import median_low
from typing import Any, NamedTuple

from werdykt.errors import WerdyktError
from werdykt.files.columns import (
    LIKELY_NAMES,
    SURE_NAMES,
    TEXT,
    TOO_WIDE,
    distinct,
    folded,
    no_text_column,
)
from werdykt.files.limits import MOST_COLUMNS, MOST_TITLE_ROWS
from werdykt.files.records import Record, is_blank

_SAMPLE_ROWS = 3 * MOST_TITLE_ROWS
_LONGEST_NAME = 200


class GridRow(NamedTuple):
    number: int
    cells: Sequence[Any]
    fault: str | None = None

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if not is_blank(cell)]

    @property
    def width(self) -> int:
        """Up to the last cell that holds something."""
        return max((at for at, cell in enumerate(self.cells, 1) if not is_blank(cell)), default=0)

    @property
    def names(self) -> set[str]:
        return {folded(str(cell)[:_LONGEST_NAME]) for cell in self.filled}


def sample(rows: Iterable[GridRow]) -> list[GridRow]:
    return list(islice(filter(_holds_something, rows), _SAMPLE_ROWS))


def find_header(opening: Sequence[GridRow], wanted: str | None) -> GridRow | None:
    """The first row that names the text column. What is above it is a title."""
    for at, row in enumerate(opening[: MOST_TITLE_ROWS + 1]):
        if row.names & ({folded(wanted)} if wanted else SURE_NAMES):
            return row
        # "Komentarze" alone, or above wider rows, is more likely a title.
        if not wanted and row.names & LIKELY_NAMES and len(row.filled) > 1:
            usual_width = median_low(below.width for below in opening[at:])
            if row.width >= usual_width:
                return row
    return None


def read_grid(rows: Iterator[GridRow], wanted: str | None, *, delimited: bool) -> Iterator[Record]:
    """In a `delimited` file, a cell too many means that a comment was cut at a delimiter."""
    opening = sample(rows)
    rows = chain(opening, filter(_holds_something, rows))
    # Without the wanted column, the usual header still lets the refusal list the columns.
    header = find_header(opening, wanted) or find_header(opening, None)
    if header is None:
        yield from _read_headless(rows, wanted)
        return
    columns = _columns(header)
    # Some programs end each row with a delimiter, but not the header.
    room = max(len(header.cells), median_low(len(row.cells) for row in opening[1:] or opening))
    for row in rows:
        if row.number <= header.number or row.cells == header.cells:
            continue
        fault = row.fault
        if delimited and (row.width > len(header.cells) or len(row.cells) > room):
            fault = fault or (
                f"it has {len(row.cells)} cells and the header has {len(header.cells)}. "
                "Put quotation marks around a comment that holds the delimiter."
            )
        cells = row.cells[: len(header.cells)] if delimited else row.cells
        yield Record(row.number, _by_column(columns, cells), fault)


def _holds_something(row: GridRow) -> bool:
    return bool(row.fault or row.filled)


def _columns(header: GridRow) -> list[str | None]:
    """None for the margins of the table; a gap inside it is a column like any other."""
    if header.width > MOST_COLUMNS:
        raise WerdyktError(TOO_WIDE)
    margin = next(at for at, cell in enumerate(header.cells) if not is_blank(cell))
    names = distinct(
        _unnamed(at) if is_blank(cell) else str(cell).strip()
        for at, cell in enumerate(header.cells[margin : header.width], margin)
    )
    return [*[None] * margin, *names]


def _unnamed(position: int) -> str:
    return f"column {position + 1}"


def _by_column(columns: Sequence[str | None], cells: Sequence[Any]) -> dict[str, Any]:
    """An empty cell is the same in every format; only one that a short row lacks is None."""
    cells = ["" if cell is None else cell for cell in cells]
    return {
        column or _unnamed(at): cell
        for at, (column, cell) in enumerate(zip_longest(columns, cells))
        if column or not is_blank(cell)
    }


def _read_headless(rows: Iterable[GridRow], wanted: str | None) -> Iterator[Record]:
    """A single column can only be the comments."""
    name = None
    for at, row in enumerate(rows):
        if wanted or len(row.filled) > 1:
            # The first row is not listed, as it may be a comment.
            raise WerdyktError(
                f"{no_text_column(wanted)}. Name the column with the comments (--column), add a "
                "header, or save it as .txt if each line is one comment."
            )
        text = next(iter(row.filled), "")
        if at == 0 and row.names & LIKELY_NAMES:
            name = text.strip()
        else:
            yield Record(row.number, {name or TEXT: text}, row.fault)
