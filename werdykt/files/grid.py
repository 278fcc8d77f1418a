"""Rows of cells under a header, as CSV files and worksheets both have them."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import chain, islice, pairwise, zip_longest
from statistics import median_low
from typing import Any, NamedTuple

from werdykt.files.columns import SURE_NAMES, TEXT, TEXT_NAMES, check_width, distinct, folded
from werdykt.files.contents import Contents, kind_of
from werdykt.files.limits import MOST_COLUMNS, MOST_TITLE_ROWS
from werdykt.files.records import Record, Records, Skipped, is_blank, plain
from werdykt.files.remarks import say
from werdykt.turns import give_way

_SAMPLE_ROWS = 3 * MOST_TITLE_ROWS
_JUDGED_COLUMNS = 50
_LONGEST_NAME = 200
_MOST_LINES_OF_A_TITLE = 6
_UNNAMED = re.compile(r"column\d+")
_PREAMBLE = re.compile("# |sep=")
_FENCE = re.compile(r"```\w*")  # of a table that was copied from a chat
_UNIT = re.compile(r"[(\[].{1,20}[)\]]|[-%]")
_TITLE = Skipped(say("title_rows"))
_TOTALS = {"total", "totals", "grandtotal", "sum", "razem", "suma", "ogolem", "lacznie"}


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
        places = range(len(self.cells), 0, -1)
        return next((at for at in places if not is_blank(self.cells[at - 1])), 0)

    @property
    def first(self) -> str:
        return str(next(iter(self.filled), ""))

    def named(self, names: Set[str]) -> list[int]:
        """The positions of the cells that hold one of these names."""
        cells = enumerate(self.cells)
        return [at for at, cell in cells if not is_blank(cell) and _name(cell) in names]


def sample(rows: Iterable[GridRow]) -> list[GridRow]:
    return list(islice(filter(_holds_something, rows), _SAMPLE_ROWS))


def column_at(position: int, rows: Iterable[GridRow]) -> Contents:
    return Contents(row.cells[position] for row in rows if position < len(row.cells))


def find_header(opening: Sequence[GridRow], wanted: str | None) -> GridRow | None:
    """The first row that names the text column. What is above it is a title."""
    cut = [row._replace(cells=row.cells[: MOST_COLUMNS + 1]) for row in opening]
    header = _naming_row(cut, wanted)
    return header and opening[cut.index(header)]


def _naming_row(opening: Sequence[GridRow], wanted: str | None) -> GridRow | None:
    names = {folded(wanted)} if wanted else TEXT_NAMES
    narrow = None
    for at, row in enumerate(opening[: MOST_TITLE_ROWS + 1]):
        give_way()
        if not row.named(names) or ((at or not wanted) and _is_data(opening, at, names)):
            continue
        # "Komentarze" alone, or any name above wider rows, is more likely a title.
        sure = wanted or row.named(SURE_NAMES)
        if (sure or len(row.filled) > 1) and row.width >= _usual_width(opening[at:]):
            positions = row.named(names)[:_JUDGED_COLUMNS]
            below = (column_at(position, opening[at + 1 :]) for position in positions)
            heads_table = heads_figures(opening, at) or any(held.is_prose for held in below)
            return row if heads_table else narrow or row
        if sure:
            narrow = narrow or row
    return narrow


def _is_data(opening: Sequence[GridRow], at: int, names: Set[str]) -> bool:
    """Whether a row holds a name only as a value, as a column of types holds "komentarz"."""
    row, above = opening[at], opening[:at]
    if len(row.filled) == 1:
        return not _are_titles(above, row)
    if heads_figures(opening, at):
        return False
    kinds, own = set(map(kind_of, row.cells)), _names(row)
    others = [other for other in opening if _names(other) != own]
    positions = row.named(names)[:_JUDGED_COLUMNS]
    aligned = (other.cells[at] for other in others for at in positions if at < len(other.cells))
    signs = [
        "figure" in kinds,
        "sentence" in kinds,
        any(not is_blank(cell) and _name(cell) in names for cell in aligned),
        bool(above) and len(above[-1].filled) >= len(row.filled),
        len(above) > 1 and len(above[-2].filled) >= len(row.filled) > 2,
    ]
    return sum(signs) >= 2


def _are_titles(above: Sequence[GridRow], row: GridRow) -> bool:
    """Over a single column: a title, lines such as "Date: 1 May", or a block set apart."""
    if not above or above[-1].number < row.number - 1:
        return True
    details = [bool(re.search(r"[\d:]", str(line.filled))) for line in above[1:]]
    return 2 * sum(details) >= len(details)


def heads_figures(opening: Sequence[GridRow], at: int) -> bool:
    """Whether the row has words where the rows below it have numbers or dates."""
    kinds = [
        kind_of(cell)
        for position, cell in enumerate(opening[at].cells[:_JUDGED_COLUMNS])
        if not is_blank(cell) and column_at(position, opening[at + 1 :]).is_figures
    ]
    return 2 * kinds.count("figure") < len(kinds)


def _guess_header(opening: Sequence[GridRow]) -> GridRow | None:
    """A header of names that we do not know. A refusal lists it, so it must not be a comment."""
    width = _usual_width(opening)
    at, row = next((at, row) for at, row in enumerate(opening) if row.width >= width)
    is_names = not {"figure", "sentence"} & set(map(kind_of, row.cells))
    return row if is_names or heads_figures(opening, at) else None


def _usual_width(rows: Sequence[GridRow]) -> int:
    return median_low(row.width for row in rows)


def _name(cell: Any) -> str:
    return folded(str(cell)[:_LONGEST_NAME])


def _names(row: GridRow) -> list[str]:
    return list(map(_name, row.cells[:_JUDGED_COLUMNS]))


def read_grid(rows: Iterator[GridRow], wanted: str | None, *, delimited: bool) -> Records:
    """In a `delimited` file, a cell too many means that a comment was cut at a delimiter."""
    opening = sample(rows)
    rows = chain(opening, filter(_holds_something, rows))
    # Without the wanted column, the usual header still lets the refusal list the columns.
    header = find_header(opening, wanted) or find_header(opening, None)
    if header is None and all(len(row.filled) <= 1 for row in opening):
        yield from _read_single_column(rows, opening, wanted)
        return
    if header is None and not _UNNAMED.fullmatch(folded(wanted or "")):
        header = _guess_header(opening)
    if header is None:
        width = max(2, median_low(len(row.cells) for row in opening))
        header = GridRow(0, [_unnamed(at) for at in range(width)])
    columns = _columns(header)
    # Some programs end each row with a delimiter, but not the header.
    room = max(len(header.cells), median_low(len(row.cells) for row in opening[1:] or opening))
    for row, following in pairwise(chain(rows, [GridRow(0, [])])):
        if row.number < header.number:
            yield _TITLE
        elif not following.number and row.number > header.number and _is_totals(row):
            yield Skipped(say("totals_row"))
        elif row.number == header.number + 1 and _is_units(row, header):
            yield Skipped(say("units_row"))
        elif row.cells != header.cells:
            yield _record(row, columns, len(header.cells), room if delimited else None)


def _record(row: GridRow, columns: Sequence[str | None], width: int, room: int | None) -> Record:
    if room is None:  # a worksheet does not store the empty cells that end a row
        cells = [*row.cells, *[""] * (width - len(row.cells))]
        return Record(row.number, _by_column(columns, cells), row.fault)
    fault = row.fault
    if not fault and (row.width > width or len(row.cells) > room):
        fault = say("too_many_cells", cells=len(row.cells), width=width)
    return Record(row.number, _by_column(columns, row.cells[:width]), fault)


def _is_units(row: GridRow, header: GridRow) -> bool:
    """Such as "(zł)", with nothing under the comments' name."""
    under_text = [row.cells[at] for at in header.named(TEXT_NAMES) if at < len(row.cells)]
    are_units = all(_UNIT.fullmatch(str(cell)) for cell in row.filled)
    return not row.fault and are_units and any(map(is_blank, under_text))


def _is_totals(row: GridRow) -> bool:
    label, *sums = row.filled or [""]
    is_sum = (kind_of(cell) == "figure" or str(cell).startswith("=SU") for cell in sums)
    return _name(label) in _TOTALS and len(row.cells) > 1 and all(is_sum)


def _holds_something(row: GridRow) -> bool:
    filled = row.filled
    is_fence = len(row.cells) == len(filled) == 1 and _FENCE.fullmatch(str(filled[0]))
    return bool(row.fault or (filled and not is_fence))


def _columns(header: GridRow) -> list[str | None]:
    """None for the margins of the table; a gap inside it is a column like any other."""
    check_width(header.width)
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


def _read_single_column(
    rows: Iterable[GridRow], opening: Sequence[GridRow], wanted: str | None
) -> Records:
    """It can only be the comments. A vague name is its header on top, or below a blank row."""
    after_blank = (
        row
        for above, row in pairwise(opening[:_MOST_LINES_OF_A_TITLE])
        if row.number > above.number + 1
    )
    after_preamble = (row for row in opening if not _PREAMBLE.match(row.first))
    tops = [*islice(after_blank, 1), *islice(after_preamble, 1)]
    header = next((row for row in tops if row.named(TEXT_NAMES)), GridRow(0, []))
    # Under any name, a wanted one that is not there can be refused.
    name = header.first.strip() or (wanted and TEXT)
    for row in rows:
        text, *others = row.filled or [""]
        fault = row.fault or (say("wider_than_above") if others else None)
        if row.number < header.number:
            yield _TITLE
        elif row.number > header.number:
            yield Record(row.number, {name: text} if name else str(plain(text)), fault)
