"""Writing rows that a spreadsheet shows as they are, and never runs."""

import codecs
import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime, time
from itertools import count
from typing import Any, BinaryIO

from werdykt.files.limits import MOST_CELL_CHARACTERS, MOST_SHEET_ROWS

Cell = str | int | float | bool | None
Append = Callable[[Sequence[Cell]], object]
OpenSheet = Callable[[BinaryIO, Sequence[str]], AbstractContextManager[Append]]

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NEGATIVE_NUMBER = re.compile(r"-\d+([.,]\d+)?")
_EXACT_NUMBERS = 10**15  # Excel keeps 15 digits, and would round a longer id
# Cells travel as JSON, so a worksheet's dates and times arrive written like this.
_MOMENT = re.compile(r"((19|[2-9]\d)\d\d-\d\d-\d\dT)?\d\d:\d\d:\d\d(\.\d{3}000)?", re.ASCII)
_DATE, _TIME, _DATE_AND_TIME = "yyyy-mm-dd", "hh:mm:ss", "yyyy-mm-dd hh:mm:ss"


@contextmanager
def open_csv(stream: BinaryIO, header: Sequence[str]) -> Iterator[Append]:
    """Polish Excel needs a byte-order mark, semicolons and decimal commas."""
    writer = csv.writer(codecs.getwriter("utf-8-sig")(stream), delimiter=";")
    writer.writerow(map(_csv_cell, header))
    yield lambda cells: writer.writerow(map(_csv_cell, cells))


def _csv_cell(cell: Cell) -> Cell:
    match cell:
        case bool():
            return str(cell).lower()
        case float():
            return str(cell).replace(".", ",")
        case str() if _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell):
            return f"'{cell}"
    return cell


@contextmanager
def open_xlsx(stream: BinaryIO, header: Sequence[str]) -> Iterator[Append]:
    from xlsxwriter import Workbook  # type: ignore[import-untyped]

    with Workbook(stream, {"constant_memory": True, "use_zip64": True}) as book:
        bold = book.add_format({"bold": True})
        styles = {
            shown: book.add_format({"num_format": shown})
            for shown in (_DATE, _TIME, _DATE_AND_TIME)
        }

        def new_sheet() -> Any:
            sheet = book.add_worksheet()
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(header) - 1, 18)
            sheet.set_row(0, None, bold)
            _write_row(sheet, 0, header, styles)
            return sheet

        sheet, rows = new_sheet(), count(1)

        def append(cells: Sequence[Cell]) -> None:
            nonlocal sheet, rows
            if (row := next(rows)) == MOST_SHEET_ROWS:
                sheet, row, rows = new_sheet(), 1, count(2)
            _write_row(sheet, row, cells, styles)

        yield append


def _write_row(sheet: Any, row: int, cells: Sequence[Cell], styles: dict[str, Any]) -> None:
    for column, cell in enumerate(cells):
        match cell:
            case None | "":
                pass
            case bool():
                sheet.write_boolean(row, column, cell)
            case int() | float() if abs(cell) < _EXACT_NUMBERS:
                sheet.write_number(row, column, cell)
            case str() if moment := _moment(cell):
                sheet.write_datetime(row, column, moment, styles[_shown_as(moment)])
            case _:
                sheet.write_string(row, column, _shortened(str(cell)))


def _moment(text: str) -> datetime | time | None:
    if not (found := _MOMENT.fullmatch(text)):
        return None
    try:
        return datetime.fromisoformat(text) if found[1] else time.fromisoformat(text)
    except ValueError:
        return None


def _shown_as(moment: datetime | time) -> str:
    if isinstance(moment, time):
        return _TIME
    return _DATE if moment.time() == time.min else _DATE_AND_TIME


def _shortened(text: str) -> str:
    """Excel counts in UTF-16, where an emoji is two characters."""
    units = text.encode("utf-16-le")
    if len(units) <= 2 * MOST_CELL_CHARACTERS:
        return text
    return units[: 2 * (MOST_CELL_CHARACTERS - 1)].decode("utf-16-le", errors="ignore") + "…"
