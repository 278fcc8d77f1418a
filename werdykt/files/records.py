"""What the reader of every format yields."""

import math
from collections.abc import Callable, Generator
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from werdykt.files.limits import MOST_NESTING
from werdykt.verdict import encodable


class Record(NamedTuple):
    number: int
    content: dict[str, Any] | str
    """Cells by column, or a bare text, which belongs in the text column."""
    fault: str | None = None


Reader = Callable[[Path, str | None], Generator[Record]]
"""Takes the file and the text column, if the user named one."""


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
