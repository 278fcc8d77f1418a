"""Formats with one comment a line: plain text and JSON Lines."""

import json
from collections.abc import Generator, Iterator
from pathlib import Path

from werdykt.files.decoding import read_lines
from werdykt.files.document import record_of
from werdykt.files.limits import MOST_NESTING
from werdykt.files.records import Record, plain


def read_plain_text(path: Path, _wanted: str | None) -> Generator[Record]:
    yield from map(Record._make, _filled_lines(path))


def read_json_lines(path: Path, _wanted: str | None) -> Generator[Record]:
    for number, text, fault in _filled_lines(path):
        yield Record(number, text, fault) if fault else _parsed(number, text)


def _filled_lines(path: Path) -> Iterator[tuple[int, str, str | None]]:
    for number, (text, fault) in enumerate(read_lines(path), 1):
        if fault or text.strip():
            yield number, text.strip(), fault


def _parsed(number: int, line: str) -> Record:
    try:
        return record_of(number, plain(json.loads(line, strict=False)))
    except RecursionError:
        return Record(number, line, f"it is nested more than {MOST_NESTING} levels deep.")
    except ValueError:
        return Record(number, line, "it is not valid JSON. Write one object a line.")
