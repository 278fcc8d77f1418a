"""A JSON record as rows: its own, and then those of the replies inside it."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

from werdykt.files.columns import keys_of
from werdykt.files.limits import MOST_COLUMNS, MOST_PATH_CHARACTERS
from werdykt.files.records import Record, Records, Skipped, plain
from werdykt.files.remarks import TOO_DEEP, say
from werdykt.turns import give_way

REPLY_KEYS = frozenset(
    {"replies", "children", "comments", "answers", "responses", "odpowiedzi", "komentarze"}
)

_REMARK42_HEADER = {"version", "users", "posts"}
_REDDIT_OTHERS = {"t3": say("reddit_posts"), "more": say("reddit_links")}


def records_in(item: Any, key: str, numbers: Iterator[int]) -> Records:
    """`key` is the path to the text. If it has dots, each nested value gets a column of its own."""
    waiting = [item]
    while waiting:
        give_way()
        item = waiting.pop()
        try:
            cells, replies = _cells(item, key)
        except RecursionError:
            yield Record(next(numbers), "", TOO_DEEP)
            continue
        if not isinstance(cells, dict | str):
            yield Record(next(numbers), json.dumps(cells), say("not_a_record"))
        elif isinstance(cells, dict) and key not in cells and (other := _other(item)):
            yield Skipped(other)
        else:
            yield Record(next(numbers), cells)
        waiting += reversed(replies)


def _other(cells: dict[str, Any]) -> str | None:
    """What a platform has put among its comments, if this is such a thing."""
    if cells.keys() == _REMARK42_HEADER:
        return say("remark42_header")
    return _REDDIT_OTHERS.get(str(cells.get("kind")))


def _cells(item: Any, key: str) -> tuple[Any, list[Any]]:
    if not isinstance(item, dict):
        return plain(item), []
    replies: list[Any] = []
    own = plain(_without_replies(item, key.rpartition(".")[2], replies))
    if key in own or "." not in key:
        return own, replies
    cells = dict(islice(_flattened(own), MOST_COLUMNS + 1))  # enough to be refused
    # YouTube wraps a thread's first comment, and not its replies: they go in the same columns.
    steps = keys_of(key)
    for depth in range(len(steps)):
        if ".".join(steps[depth:]) in cells:
            wrapping = "".join(f"{step}." for step in steps[:depth])
            return {wrapping + name: cell for name, cell in cells.items()}, replies
    return cells, replies


def _without_replies(item: dict[str, Any], text_key: str, replies: list[Any]) -> dict[str, Any]:
    """Move them to `replies`."""
    own = {}
    for name, value in item.items():
        if name in REPLY_KEYS and (found := _comments_in(value, text_key)):
            replies += found
        elif isinstance(value, dict):
            own[name] = _without_replies(value, text_key, replies)
        else:
            own[name] = value
    return own


def _comments_in(value: Any, text_key: str) -> list[Any]:
    """The list may be wrapped: `replies.data.children`, `replies.edges`."""
    if isinstance(value, dict):
        return [item for inner in value.values() for item in _comments_in(inner, text_key)]
    if not isinstance(value, list):
        return []
    items = [item for item in value if isinstance(item, dict)]
    return value if any(_other(item) or _has_text(item, text_key) for item in items) else []


def _has_text(item: dict[str, Any], text_key: str) -> bool:
    return isinstance(item.get(text_key), str) or any(
        isinstance(value, dict) and _has_text(value, text_key) for value in item.values()
    )


def _flattened(item: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in item.items():
        if isinstance(value, dict) and len(prefix) + len(name) <= MOST_PATH_CHARACTERS:
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
