"""A file of any format as rows, each with a comment or a fault."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from werdykt.errors import WerdyktError
from werdykt.files.columns import TEXT, TOO_WIDE, detail_columns, text_column
from werdykt.files.formats import choose_reader
from werdykt.files.limits import MEGABYTE, MOST_BYTES, MOST_COLUMNS
from werdykt.files.records import Record, is_blank, plain
from werdykt.verdict import Comment, Notice, Verdict

_SCALARS = {str, int, float}


@dataclass(frozen=True)
class Row:
    number: int
    """As the user sees it: the row of a spreadsheet, the line of a text, the place in a list."""
    cells: dict[str, Any]
    comment: Comment | None = None
    fault: str | None = None
    author: str | None = None
    ref: str | None = None
    """Known of a faulty row too, so that erasing finds it."""

    def failure(self) -> Verdict:
        """The verdict of a row with a fault."""
        key = self.cells.get(detail_columns(self.cells).get("id", "id"))
        return Verdict(
            id=key if _is_usable(key) and not isinstance(key, float) else None,
            text="",
            action="hold",
            needs_review=True,
            error=Notice(code="bad_row", message=f"Row {self.number}: {self.fault}"),
        )


class Table:
    """Each iteration reads the file afresh, a row at a time."""

    def __init__(self, records: Callable[[], Iterable[Record]], column: str | None) -> None:
        self._records = records
        names, self.total = _survey(records())
        self.columns = names or [column or TEXT]
        self._text = text_column(self.columns, column)
        self._details = detail_columns(name for name in self.columns if name != self._text)

    def __iter__(self) -> Iterator[Row]:
        return map(self._row, self._records())

    def _row(self, record: Record) -> Row:
        given = {self._text: record.content} if isinstance(record.content, str) else record.content
        cells = dict.fromkeys(self.columns) | plain(given)
        comment, fault = self._comment(cells), record.fault or self._text_fault(cells[self._text])
        usable = None if fault else comment
        return Row(record.number, cells, usable, fault, comment.author, comment.ref)

    def _text_fault(self, text: Any) -> str | None:
        if text is None:
            return f'"{self._text}" is missing.'
        return None if type(text) in _SCALARS else f'"{self._text}" does not hold text.'

    def _comment(self, cells: dict[str, Any]) -> Comment:
        fields = {field: cells[name] for field, name in self._details.items()}
        fields = {field: value for field, value in fields.items() if _is_usable(value)}
        fields["text"] = str(cells[self._text])
        try:
            return Comment(**fields)
        except ValidationError as error:
            invalid = {problem["loc"][0] for problem in error.errors()}
            return Comment(**{name: value for name, value in fields.items() if name not in invalid})


@contextmanager
def open_table(
    path: Path, column: str | None = None, *, name: str | None = None
) -> Iterator[Table]:
    """Check the whole file, so that a fault of the file is raised before any row is used.

    `column` names the column of comments; `name` is the user's name for a temporary `path`.
    """
    name = name or path.name
    column = column or None  # an empty field of a form
    with ExitStack() as readings:
        with _blaming(name):
            _check_size(path)
            read = choose_reader(path, name, column)
            table = Table(lambda: readings.enter_context(closing(read(path, column))), column)
        yield table


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except WerdyktError as error:
        raise WerdyktError(f'Cannot read "{name}": {error}') from None
    except OSError as error:
        raise WerdyktError(f'Cannot read "{name}": {error.strerror}. Check the path.') from error


def _check_size(path: Path) -> None:
    size = path.stat().st_size
    if not path.is_file():
        raise WerdyktError("it is a folder or a pipe. Give the path of a file.")
    if size > MOST_BYTES:
        raise WerdyktError(
            f"it has {size / MEGABYTE:,.0f} MB, and the limit is {MOST_BYTES // MEGABYTE:,} MB. "
            "Split it."
        )


def _survey(records: Iterable[Record]) -> tuple[list[str], int]:
    """Every column that occurs, and the number of rows."""
    columns: dict[str, Any] = {}
    total = 0
    for record in records:
        total += 1
        if isinstance(record.content, dict):
            columns |= record.content
        if len(columns) > MOST_COLUMNS:
            raise WerdyktError(TOO_WIDE)
    if not total:
        raise WerdyktError("it holds no comments. Check that it is the right file.")
    return [plain(name) for name in columns], total


def _is_usable(value: Any) -> bool:
    return type(value) in _SCALARS and not is_blank(value)
