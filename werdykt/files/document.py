"""JSON: a list of comments, alone or inside an object."""

import json
import re
from collections.abc import Container, Generator
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from typing import Any, TextIO

import ijson  # type: ignore[import-untyped]

from werdykt.errors import WerdyktError
from werdykt.files.columns import LIKELY_NAMES, SURE_NAMES, folded, listed
from werdykt.files.decoding import open_text
from werdykt.files.limits import MOST_NESTING
from werdykt.files.records import Record, plain

_LIST_NAMES = {"data", "items", "results", "rows", "records", "posts", "reviews"}
_DEEPER = {"start_map": 1, "start_array": 1, "end_map": -1, "end_array": -1}
_ESCAPE = re.compile(
    r"\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w|(?P<half>\\ud[89a-f]\w\w)", re.IGNORECASE | re.ASCII
)
_LONGEST_ESCAPE = len(r"\ud83d\ude00")


def read_document(path: Path, wanted: str | None) -> Generator[Record]:
    try:
        items = ijson.items(ijson.parse(_events(path)), _find_comments(path, wanted))
        for number, item in enumerate(items, 1):
            yield record_of(number, item)
    except (ijson.JSONError, ArithmeticError, ValueError):
        # The parser's own message quotes the file.
        raise WerdyktError(
            "it is not valid JSON. Look for a missing end, a stray comma or quotation mark, or "
            "NaN. `python -m json.tool FILE` shows the place."
        ) from None


def record_of(number: int, item: Any) -> Record:
    if isinstance(item, dict | str):
        return Record(number, item)
    return Record(number, json.dumps(plain(item)), "it is neither a string nor an object.")


def _find_comments(path: Path, wanted: str | None) -> str:
    """Where the comments are, as an ijson prefix. It is empty if the whole object is one."""
    lists, keys = _outline(path)
    if lists == [""]:
        return "item"
    text_names = {folded(wanted)} if wanted else SURE_NAMES
    named = _named(lists, text_names) or _named(lists, LIKELY_NAMES)
    if not named and keys & text_names:
        return ""
    lists = named or _named(lists, _LIST_NAMES) or lists
    if len(lists) > 1:
        raise WerdyktError(
            f'the comments could be in any of the lists {listed(lists)}. Call only one "comments".'
        )
    return f"{lists[0]}.item" if lists else ""


def _named(lists: list[str], names: Container[str]) -> list[str]:
    return [prefix for prefix in lists if folded(prefix.rpartition(".")[2]) in names]


def _outline(path: Path) -> tuple[list[str], set[str]]:
    """The outermost lists that hold strings or objects, and the top keys that hold strings."""
    lists: list[str] = []
    keys: set[str] = set()
    inside = 0
    with closing(_events(path)) as events:
        for (prefix, event, _), (_, following, _) in pairwise(ijson.parse(events)):
            if event == "start_array" and not inside:
                if not prefix:
                    return [""], keys
                if following in {"string", "start_map"} or folded(prefix) in LIKELY_NAMES:
                    lists.append(prefix)
            elif event == "string" and "." not in prefix:
                keys.add(folded(prefix))
            inside += (event == "start_array") - (event == "end_array")
    return lists, keys


def _events(path: Path) -> Generator[tuple[str, Any]]:
    depth = 0
    with open_text(path) as stream:
        for event, value in ijson.basic_parse(_Utf8(stream)):
            depth += _DEEPER.get(event, 0)
            if depth > MOST_NESTING:
                raise WerdyktError(
                    f"it is nested more than {MOST_NESTING} levels deep. "
                    "Export the comments as a flat list."
                )
            yield event, value


class _Utf8:
    """The text for the parser: in UTF-8, with U+FFFD for half an emoji, which would stop it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def read(self, size: int) -> bytes:
        pieces = [self._stream.read(size)]
        while "\\" in pieces[-1][-_LONGEST_ESCAPE:]:  # never stop inside an escape
            pieces.append(self._stream.read(_LONGEST_ESCAPE))
        text = _ESCAPE.sub(lambda found: "\ufffd" if found["half"] else found[0], "".join(pieces))
        return str(plain(text)).encode()
