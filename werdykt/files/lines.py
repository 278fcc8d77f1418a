"""Formats with one record a line: plain text and JSON Lines."""

import json
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Any

from werdykt.files.decoding import read_lines
from werdykt.files.outline import Place, events_of, find_comments
from werdykt.files.records import Reader, Record, Records, Skipped
from werdykt.files.remarks import TOO_DEEP, say
from werdykt.files.threads import records_in


def read_plain_text(path: Path) -> Generator[Record]:
    for number, (text, fault) in enumerate(read_lines(path), 1):
        if fault or text.strip():
            yield Record(number, text.strip(), fault)


def json_lines_reader(path: Path, wanted: str | None) -> Reader:
    with closing(_parsed(path)) as lines:
        values = (value for line, value in lines if not line.fault)
        place = find_comments(events_of(values), wanted)
    return Reader(partial(_read_json_lines, path, place), place.column(wanted))


def _read_json_lines(path: Path, place: Place) -> Records:
    yield from place.left_out
    steps = place.records.split(".")[1:]  # the lines are the outermost list
    for line, value in _parsed(path):
        if line.fault:
            yield line
        elif not (items := list(_follow(steps, value))):
            yield Skipped(say("lines_without_comments"))
        else:
            for item in items:
                yield from records_in(item, place.key, repeat(line.number))


def _parsed(path: Path) -> Generator[tuple[Record, Any]]:
    for line in read_plain_text(path):
        value, fault = None, line.fault
        try:
            value = json.loads(str(line.content), strict=False)
        except RecursionError:
            fault = fault or TOO_DEEP
        except ValueError:
            fault = fault or say("invalid_line")
        yield line._replace(fault=fault), value


def _follow(steps: list[str], value: Any) -> Iterator[Any]:
    if not steps:
        yield value
    elif isinstance(value, list) and steps[0] == "item":
        for item in value:
            yield from _follow(steps[1:], item)
    elif isinstance(value, dict) and steps[0] in value:
        yield from _follow(steps[1:], value[steps[0]])
