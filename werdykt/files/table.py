"""A file of any format as rows, each with a comment or a fault."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from werdykt.errors import WerdyktError
from werdykt.files.allowance import Allowance
from werdykt.files.columns import TEXT, check_nameless, check_width, detail_columns, text_column
from werdykt.files.contents import Contents
from werdykt.files.formats import choose_reader, unpacked
from werdykt.files.limits import MEGABYTE, MOST_BYTES
from werdykt.files.records import Record, Records, Skipped, is_blank, plain
from werdykt.files.remarks import say
from werdykt.files.results import ROW_NUMBER
from werdykt.verdict import Comment, Notice, Verdict, encodable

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
    id: str | int | None = None

    @property
    def numbered_cells(self) -> dict[str, Any]:
        """The cells, as results that have `Table.numbered_columns` need them."""
        return self.cells | {ROW_NUMBER: self.number}

    def failure(self) -> Verdict:
        """The verdict of a row with a fault."""
        return Verdict(
            id=self.id,
            text="",
            action="hold",
            needs_review=True,
            error=Notice(code="bad_row", message=say("bad_row", row=self.number, fault=self.fault)),
        )


class Table:
    """Each iteration reads the file afresh, a row at a time."""

    def __init__(self, records: Callable[[], Records], column: str | None, size: int) -> None:
        self._records, column = records, plain(column)
        self.total = 0
        self.skipped = Counter[str]()
        """How much of the file is no comment: `{"rows above the header": 2}`."""
        contents, bare = self._survey(Allowance(size))
        if not contents and not column:
            check_nameless(bare)
        self.columns = list(contents) or [column or TEXT]
        self.column = text_column(contents, column) if contents else self.columns[0]
        """The one with the comments."""
        self.sample: str = plain(contents.get(self.column, bare).sample or bare.sample)
        """The start of the first comment, so that a person can see that the column is right."""
        self._details = detail_columns(self.columns, self.column)

    @property
    def numbered_columns(self) -> list[str]:
        """The columns for results that give each row's number."""
        return [*self.columns, ROW_NUMBER]

    def __iter__(self) -> Iterator[Row]:
        return (self._row(record) for record in self._records() if isinstance(record, Record))

    def _survey(self, allowance: Allowance) -> tuple[dict[str, Contents], Contents]:
        """Count the rows, and see what each column holds, and what the bare texts do."""
        contents, bare = defaultdict[str, Contents](Contents), Contents()
        for record in self._records():
            if isinstance(record, Skipped):
                self.skipped[record.what] += 1
                continue
            self.total += 1
            if isinstance(record.content, dict):
                for name, cell in record.content.items():
                    if name not in contents:
                        allowance.add_column(name)
                    contents[name].add(cell)
            elif not record.fault:
                bare.add(record.content)
            check_width(len(contents))
            allowance.take(record.content)
            allowance.check_rows(self.total)
        if not self.total:
            message = "it holds no comments. Check that it is the right file."
            raise WerdyktError(message).because("file_empty")
        return {plain(name): held for name, held in contents.items()}, bare

    def _row(self, record: Record) -> Row:
        given = {self.column: record.content} if isinstance(record.content, str) else record.content
        filled = {name: cell for name, cell in given.items() if cell is not None}
        cells = dict.fromkeys(self.columns) | plain(filled)
        comment, fault = self._comment(cells), record.fault or self._text_fault(cells[self.column])
        usable = None if fault else comment
        return Row(record.number, cells, usable, fault, comment.author, comment.ref, comment.id)

    def _text_fault(self, text: Any) -> str | None:
        if text is None:
            return say("text_missing", column=self.column[:80])
        return None if type(text) in _SCALARS else say("not_text", column=self.column[:80])

    def _comment(self, cells: dict[str, Any]) -> Comment:
        fields = {field: cells[name] for field, name in self._details.items()}
        fields = {field: value for field, value in fields.items() if _is_usable(value)}
        fields["text"] = str(cells[self.column])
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
            size = _checked_size(path)
            path, inner_name = readings.enter_context(unpacked(path, name))
            read, column = choose_reader(path, inner_name, column, size)
            table = Table(lambda: readings.enter_context(closing(read())), column, size)
        yield table


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except WerdyktError as error:
        error.args = (encodable(f'Cannot read "{name}": {error}'),)
        raise
    except OSError as error:
        message = f'Cannot read "{name}": {error.strerror}. Check the path.'
        raise WerdyktError(message).because("file_unreadable") from error


def _checked_size(path: Path) -> int:
    size = path.stat().st_size
    if not path.is_file():
        message = "it is a folder or a pipe. Give the path of a file."
        raise WerdyktError(message).because("file_unreadable")
    if size > MOST_BYTES:
        raise WerdyktError(
            f"it has {size / MEGABYTE:,.0f} MB, and the limit is {MOST_BYTES // MEGABYTE:,} MB. "
            "Split it."
        ).because("file_too_large", limit=MOST_BYTES // MEGABYTE)
    return size


def _is_usable(value: Any) -> bool:
    return type(value) in _SCALARS and not is_blank(value)
