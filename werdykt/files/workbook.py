"""XLSX. openpyxl is imported on first use, as it is slow to load."""

import warnings
from collections.abc import Iterator, Set
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from werdykt.errors import WerdyktError
from werdykt.files.columns import LIKELY_NAMES, SURE_NAMES, TEXT_NAMES, listed
from werdykt.files.grid import GridRow, column_at, find_header, read_grid, sample
from werdykt.files.limits import MEGABYTE, MOST_COLUMNS, MOST_SHEET_ROWS, MOST_UNPACKED_BYTES
from werdykt.files.records import Records


def read_workbook(path: Path, wanted: str | None) -> Records:
    try:
        _check_unpacked_size(path)
        with _open(path, computed=False) as book:
            sheet = _choose_sheet(book, wanted)
            yield from read_grid(_rows(path, sheet), wanted, delimited=False)
    except WerdyktError:
        raise
    except Exception as error:  # openpyxl has no error class: a damaged part raises anything
        raise WerdyktError(
            "it is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV."
        ).because("file_workbook_damaged") from error


def _check_unpacked_size(path: Path) -> None:
    """The declared sizes can be trusted: zipfile reads no further than they say."""
    with ZipFile(path) as archive:
        size = sum(part.file_size for part in archive.infolist())
    if size > MOST_UNPACKED_BYTES:
        raise WerdyktError(
            f"it unpacks to {size / MEGABYTE:,.0f} MB, and the limit is "
            f"{MOST_UNPACKED_BYTES // MEGABYTE} MB. Split it, or save it as CSV."
        ).because("file_workbook_too_large")


@contextmanager
def _open(path: Path, *, computed: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")  # of lost styles
    # Given a path, openpyxl would insist on the extension, which an upload lacks.
    with (
        path.open("rb") as stream,
        closing(
            load_workbook(stream, read_only=True, data_only=computed, keep_links=False)
        ) as book,
    ):
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare too few rows
        yield book


def _choose_sheet(book: Any, wanted: str | None) -> Any:
    openings = {
        sheet.title: sample(
            GridRow(number, cells) for number, cells in _numbered(sheet, values_only=True)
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


def _numbered(sheet: Any, *, values_only: bool = False) -> Iterator[tuple[int, Any]]:
    for number, cells in enumerate(sheet.iter_rows(values_only=values_only), 1):
        if number > MOST_SHEET_ROWS:
            message = f"it has more than {MOST_SHEET_ROWS:,} rows. Save it as CSV."
            raise WerdyktError(message).because("file_workbook_too_large")
        yield number, cells[: MOST_COLUMNS + 1]  # a painted row has 16,384


def _rows(path: Path, sheet: Any) -> Iterator[GridRow]:
    """openpyxl gives formulas or their results, so the first formula starts a second reading."""
    with ExitStack() as stack:
        results = None
        for number, cells in _numbered(sheet):
            computed = cells
            if any(cell.data_type == "f" for cell in cells):
                results = results or _numbered(
                    stack.enter_context(_open(path, computed=True))[sheet.title]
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
