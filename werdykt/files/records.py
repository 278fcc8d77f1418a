"""What the reader of every format yields."""

import math
from collections.abc import Callable, Generator
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from werdykt.files.limits import MOST_NESTING
from werdykt.verdict import encodable


class Record(NamedTuple):
    number: int
    content: dict[str, Any] | str
    """Cells by column, or a bare text, which belongs in the text column."""
    fault: str | None = None


class Skipped(NamedTuple):
    """A part of the file that is no comment. The user is told how many there were."""

    what: str


Records = Generator[Record | Skipped]


class Reader(NamedTuple):
    read: Callable[[], Records]
    """Goes through the file from its start."""
    column: str | None
    """The one with the comments, if the user or the file's shape has settled it."""


def plain(value: Any, depth: int = 0) -> Any:
    """The value as strict JSON in UTF-8 can hold it. RecursionError if it is nested too deep."""
    match value:
        case str():
            return encodable(value)
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case date() | time():
            return value.isoformat()
        case timedelta():
            return str(value)
        case list() | dict() if depth >= MOST_NESTING:
            raise RecursionError
        case list():
            return [plain(item, depth + 1) for item in value]
        case dict():
            return {plain(key): plain(item, depth + 1) for key, item in value.items()}
    return value


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())
