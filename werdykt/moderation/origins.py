"""Where a past comment came from: which columns give the site's id for it, its author and date."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

from werdykt.errors import WerdyktError
from werdykt.files import Row, Table
from werdykt.files.columns import detail_columns, folded
from werdykt.files.exports import EXPORT_COLUMNS
from werdykt.files.records import is_blank
from werdykt.verdict import LONGEST_NAME, Comment

_AUTHOR_COLUMNS = re.compile(r"commentauthor|authorid|user(id|name)?|autor|nick|uzytkownik|login")
_DATE_COLUMNS = re.compile(
    r"created|timestamp|(comment)?date(gmt)?|data(dodania|utworzenia)?|dodano|utworzono"
)
# With slashes, the day cannot be told from the month.
_DAY_FIRST = [
    day + time
    for day in ("%d.%m.%Y", "%d-%m-%Y", "%d.%m.%y")
    for time in (" %H:%M:%S", " %H:%M", "")
]
_UNIX_TIME = re.compile(r"(\d{10})(?:\d{3})?", re.ASCII)
_ROUNDED_BY_EXCEL = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")


@dataclass(frozen=True)
class Origins:
    ref: str | None
    author: str | None
    date: str | None

    @classmethod
    def of(cls, table: Table) -> Self:
        usual = detail_columns(table.columns, table.column)
        return cls(
            usual.get("ref") or _id_column(table),
            usual.get("author") or _first(table.columns, _AUTHOR_COLUMNS),
            usual.get("created_at") or _first(table.columns, _DATE_COLUMNS),
        )

    def comment(self, row: Row) -> Comment | None:
        """None if the row is empty or faulty."""
        if not (row.comment and row.comment.text.strip()):
            return None
        ref = _name_in(row, self.ref)
        if ref and _ROUNDED_BY_EXCEL.fullmatch(ref):
            raise WerdyktError(
                f'A spreadsheet has rounded the ids in "{self.ref}", such as {ref}, so different '
                "comments share one. Import the original export, or remove that column."
            ).because("file_ids_rounded", column=self.ref, example=ref)
        written = row.comment.created_at or _date(_name_in(row, self.date) or "")
        return row.comment.but(
            ref=ref,
            author=_name_in(row, self.author),
            created_at=written and written.replace(tzinfo=written.tzinfo or UTC),
        )


def _id_column(table: Table) -> str | None:
    """A platform's ids are permanent. Another file's may only number its rows."""
    if table.columns == EXPORT_COLUMNS:
        return "id"
    return "comment_ID" if "comment_ID" in table.columns else None  # WordPress's table


def _first(columns: Iterable[str], names: re.Pattern[str]) -> str | None:
    return next((column for column in columns if names.fullmatch(folded(column))), None)


def _name_in(row: Row, column: str | None) -> str | None:
    """As the site would send it. In a column that has a gap, pandas writes 101 as 101.0."""
    cell = row.cells[column] if column else None
    if is_blank(cell) or isinstance(cell, dict | list):
        return None
    return re.sub(r"^(\d+)\.0$", r"\1", str(cell).replace("\0", ""))[:LONGEST_NAME]


def _date(cell: str) -> datetime | None:
    if seconds := _UNIX_TIME.fullmatch(cell := cell.strip()):
        return datetime.fromtimestamp(int(seconds[1]), UTC)
    with suppress(ValueError):
        return datetime.fromisoformat(cell)
    for form in _DAY_FIRST if cell else ():
        with suppress(ValueError):
            return datetime.strptime(cell.replace(",", ""), form).replace(tzinfo=UTC)
    return None
