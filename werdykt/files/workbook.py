"""XLSX: the sheet with the comments, as rows."""

from collections.abc import Iterator, Set
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from werdykt.errors import WerdyktError
from werdykt.files.allowance import Allowance
from werdykt.files.columns import LIKELY_NAMES, SURE_NAMES, TEXT_NAMES, listed
from werdykt.files.grid import GridRow, column_at, find_header, read_grid, sample
from werdykt.files.limits import MOST_COLUMNS, MOST_SHEET_ROWS
from werdykt.files.package import check_unpacked_size, open_book
from werdykt.files.records import Records
from werdykt.turns import give_way

_EMPTY_ROWS = 1_000  # are counted at a time: one stray format makes a million of them


def read_workbook(path: Path, wanted: str | None, size: int) -> Records:
    try:
        check_unpacked_size(path, Allowance(size).most_characters)
        with open_book(path, computed=False) as book:
            sheet = _choose_sheet(book, wanted, Allowance(size))
            yield from read_grid(_rows(path, sheet, size), wanted, delimited=False)
    except WerdyktError:
        raise
    except Exception as error:  # openpyxl has no error class: a damaged part raises anything
        raise WerdyktError(
            "it is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV."
        ).because("file_workbook_damaged") from error


def _choose_sheet(book: Any, wanted: str | None, allowance: Allowance) -> Any:
    openings = {
        sheet.title: sample(
            GridRow(number, [cell.value for cell in cells])
            for number, cells in _numbered(sheet, allowance)
        )
        for sheet in book.worksheets
        if sheet.sheet_state == "visible"
    }
    filled = [title for title, opening in openings.items() if opening]
    headers = {title: row for title in filled if (row := find_header(openings[title], wanted))}

    def with_text(names: Set[str]) -> list[str]:
        """A summary sheet has "Komentarze" too, above counts."""
        return [
            title
            for title, header in headers.items()
            if _has_text_under(header, names, openings[title])
        ]

    titles = [] if wanted else with_text(SURE_NAMES | LIKELY_NAMES) or with_text(TEXT_NAMES)
    titles = titles or list(headers) or filled
    if len(titles) > 1:
        raise WerdyktError(
            f"the comments could be on any of the sheets {listed(titles)}. Hide the other "
            "sheets, or name a column that only the right one has (--column)."
        ).because("file_sheets_in_doubt", sheets=listed(titles))
    return book[titles[0]] if titles else book.worksheets[0]


def _has_text_under(header: GridRow, names: Set[str], opening: list[GridRow]) -> bool:
    below = [row for row in opening if row.number > header.number]
    return any(column_at(position, below).is_text for position in header.named(names))


def _numbered(sheet: Any, allowance: Allowance) -> Iterator[tuple[int, Any]]:
    """The rows that have cells. Shared texts are counted here, before anything copies them."""
    for number, row in enumerate(sheet.iter_rows(), 1):
        if not row and number % _EMPTY_ROWS:
            continue
        give_way()
        if number > MOST_SHEET_ROWS:
            message = f"it has more than {MOST_SHEET_ROWS:,} rows. Save it as CSV."
            raise WerdyktError(message).because("file_workbook_too_large")
        cells = row[: MOST_COLUMNS + 1]  # a painted row has 16,384
        allowance.take([cell.value for cell in cells] or [None] * _EMPTY_ROWS)
        if cells:
            yield number, cells


def _rows(path: Path, sheet: Any, size: int) -> Iterator[GridRow]:
    """openpyxl gives formulas or their results, so the first formula starts a second reading."""
    with ExitStack() as stack:
        results = None
        for number, cells in _numbered(sheet, Allowance(size)):
            computed = cells
            if any(cell.data_type == "f" for cell in cells):
                results = results or _numbered(
                    stack.enter_context(open_book(path, computed=True))[sheet.title],
                    Allowance(size),
                )
                computed = next(row for at, row in results if at == number)
            yield GridRow(number, list(map(_value, cells, computed)))


def _value(typed: Any, computed: Any) -> Any:
    """A formula without a result is a comment that Excel mistook, such as "=D dobre"."""
    from openpyxl.utils.escape import unescape

    failed = computed.data_type == "e" or (computed.data_type == "n" and computed.value is None)
    value = typed.value if failed and isinstance(typed.value, str) else computed.value
    if isinstance(value, str):
        return unescape(value).replace("\r\n", "\n")
    return int(value) if isinstance(value, float) and value.is_integer() else value
