"""A JSON document, read as a stream."""

import re
import sys
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import count
from pathlib import Path
from string import digits
from typing import Any, TextIO

import ijson  # type: ignore[import-untyped]

from werdykt.errors import WerdyktError
from werdykt.files.decoding import open_text
from werdykt.files.limits import (
    MOST_NESTING,
    MOST_PATH_CHARACTERS,
    MOST_RECORD_VALUES,
    MOST_THREAD_NESTING,
    MOST_VALUE_CHARACTERS,
)
from werdykt.files.outline import Place, find_comments
from werdykt.files.records import Reader, Records, plain
from werdykt.files.threads import REPLY_KEYS, records_in
from werdykt.turns import give_way

_ESCAPE = re.compile(
    r"\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w|(?P<half>\\ud[89a-f]\w\w)", re.IGNORECASE | re.ASCII
)
_LONGEST_ESCAPE = len(r"\ud83d\ude00")
_LONG_NUMBER = re.compile(r"(?<!\d)\d{640,}")  # Python takes any that is shorter


def document_reader(path: Path, wanted: str | None) -> Reader:
    with _refusing_invalid(), closing(_events(path)) as events:
        place = find_comments(ijson.parse(events), wanted)
    return Reader(partial(_read, path, place), place.column(wanted))


def _read(path: Path, place: Place) -> Records:
    yield from place.left_out
    numbers = count(1)
    with _refusing_invalid(), closing(_events(path)) as events:
        for item in ijson.items(_bounded(ijson.parse(events), place.records), place.records):
            yield from records_in(item, place.key, numbers)


@contextmanager
def _refusing_invalid() -> Iterator[None]:
    try:
        yield
    except (ijson.JSONError, ArithmeticError, ValueError):
        # The parser's own message quotes the file.
        raise WerdyktError(
            "it is not valid JSON. Look for a missing end, a stray comma or quotation mark, or "
            "NaN. `python -m json.tool FILE` shows the place."
        ).because("file_invalid_json") from None


def _bounded(events: Iterator[tuple[str, str, Any]], records: str) -> Iterator[Any]:
    size = 0
    for event in events:
        prefix, name, _ = event
        inside = prefix.startswith(records) and (prefix != records or name == "map_key")
        size = size + (name != "map_key") if inside else 0
        if size > MOST_RECORD_VALUES:
            raise WerdyktError(
                f"one of its records has more than {MOST_RECORD_VALUES:,} values. "
                "Export the comments as a flat list."
            ).because("file_record_too_large")
        yield event


def _events(path: Path) -> Generator[tuple[str, Any]]:
    paths, most = [0], MOST_NESTING  # the length of the path to each open list or object
    with open_text(path) as stream:
        source, key = _Utf8(stream), ""
        for event, value in ijson.basic_parse(source):
            source.pending = 0
            if event in {"start_map", "start_array"}:
                paths.append(paths[-1] + len(key))
                _check_nesting(len(paths) - 1, most, paths[-1])
            elif event in {"end_map", "end_array"}:
                paths.pop()
            key = value if event == "map_key" else ""
            if key in REPLY_KEYS:
                most = MOST_THREAD_NESTING
            yield event, value


def _check_nesting(depth: int, most: int, path_length: int) -> None:
    if depth > most:
        raise WerdyktError(
            f"it is nested more than {most} levels deep. Export the comments as a flat list."
        ).because("file_too_deep", limit=most)
    if path_length > MOST_PATH_CHARACTERS:
        raise WerdyktError(
            f"it has values under keys of more than {MOST_PATH_CHARACTERS:,} characters. "
            "Export the comments as a flat list."
        ).because("file_keys_too_long")


class _Utf8:
    """The text for the parser: in UTF-8, with U+FFFD for half an emoji, which would stop it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._in_string, self._last_number = False, ""
        self.pending = 0
        """Characters read since the parser last gave anything back."""

    def read(self, size: int) -> bytes:
        give_way()
        pieces = [self._stream.read(size)]
        self.pending += size
        # Never stop inside an escape.
        while "\\" in pieces[-1][-_LONGEST_ESCAPE:] and self.pending <= MOST_VALUE_CHARACTERS:
            pieces.append(self._stream.read(_LONGEST_ESCAPE))
            self.pending += _LONGEST_ESCAPE
        if self.pending > MOST_VALUE_CHARACTERS:
            raise WerdyktError(
                f"one of its values is longer than {MOST_VALUE_CHARACTERS:,} characters. Remove it."
            ).because("file_value_too_long")
        text = _ESCAPE.sub(lambda found: "\ufffd" if found["half"] else found[0], "".join(pieces))
        self._check_integers(text)
        return str(plain(text)).encode()

    def _check_integers(self, text: str) -> None:
        """ijson 3.6 crashes the process on one with more digits than Python will convert."""
        parts = (self._last_number + text).replace("\\\\", "").replace('\\"', "").split('"')
        outside = " ".join(parts[self._in_string :: 2])
        self._in_string ^= len(parts) % 2 == 0
        self._last_number = "" if self._in_string else outside[len(outside.rstrip(digits)) :]
        most = sys.get_int_max_str_digits()
        if most and any(len(number) > most for number in _LONG_NUMBER.findall(outside)):
            raise WerdyktError(
                f"one of its numbers has more than {most:,} digits. Remove it."
            ).because("file_number_too_long", limit=most)
