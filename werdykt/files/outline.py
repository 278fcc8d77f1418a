"""Where in some JSON the comments are."""

import re
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from werdykt.errors import WerdyktError
from werdykt.files.columns import (
    LIKELY_NAMES,
    SURE_NAMES,
    TEXT,
    folded,
    keys_of,
    likeliest,
    listed,
    no_comments_in,
)
from werdykt.files.contents import Contents
from werdykt.files.limits import MOST_COLUMNS, MOST_PATH_CHARACTERS, MOST_THREAD_NESTING
from werdykt.files.records import Skipped
from werdykt.files.remarks import say
from werdykt.files.threads import REPLY_KEYS

Event = tuple[str, str, Any]
"""As ijson gives it: a prefix such as `posts.item.body`, the kind of event, and a value."""

_COMMENT_NAMES = SURE_NAMES | LIKELY_NAMES
_LIST_NAMES = {"data", "items", "results", "rows", "records", "posts", "reviews"}
_JUDGED_RECORDS = 1_000
_MOST_PATHS = 5 * MOST_COLUMNS
_INDEX = re.compile(r"\[\*?\]|\.\*(?=\.)|^\$?\.")  # as jq and JSONPath write "every item"


class Place(NamedTuple):
    records: str
    """The ijson prefix of the records. It is empty if the whole document is one."""
    key: str
    """The path to the text inside a record. It is empty for a list of strings, or if unknown."""
    left_out: tuple[Skipped, ...] = ()

    def column(self, wanted: str | None) -> str | None:
        """A plain key that we found is left to the table, which sees every record."""
        return (self.key or wanted) if wanted or "." in self.key else None


@dataclass(eq=False)
class _List:
    """All the lists at one path. The document itself counts as a list of one record."""

    prefix: str
    path: str
    """As the user writes it, without a step for the items of a list."""
    outer: "_List | None" = None
    contents: dict[str, Contents] = field(default_factory=dict)
    items: int = 0

    def add(self, key: str, value: Any, *, room: bool) -> bool:
        """Note the value. True if that took up room for a new path."""
        if is_new := room and key not in self.contents:
            self.contents[key] = Contents()
        if key in self.contents:
            self.contents[key].add(value)
        return is_new

    def path_to(self, key: str) -> str:
        return ".".join(filter(None, (self.path, key)))

    def is_named(self, names: Set[str]) -> bool:
        """By the keys since the list around it, as in `comments.edges`."""
        own = self.path.removeprefix(self.outer.path if self.outer else "")
        return any(folded(key) in names for key in keys_of(own))

    def around(self) -> Iterator["_List"]:
        """The lists that it is inside, which the document is not."""
        outer = self.outer
        while outer and outer.prefix:
            yield outer
            outer = outer.outer

    @property
    def is_outermost(self) -> bool:
        return self.outer is not None and self.outer.outer is None

    @property
    def text_key(self) -> str | None:
        texts = [key for key, held in self.contents.items() if held.is_text]
        if "" in texts and self.is_named(_COMMENT_NAMES):
            return next(iter(likeliest(texts)), "")
        named = likeliest(texts)
        if len(named) > 1 and "." in named[0]:
            raise _in_doubt([self.path_to(key) for key in named], "columns")
        return named[0] if named else None


def find_comments(events: Iterable[Event], wanted: str | None) -> Place:
    document, *lists = _outline(events)
    if wanted and (named := _with_key([document, *lists], wanted)):
        return _choose(named, document)
    keys = {each: key for each in lists if (key := each.text_key) is not None}
    holding = {outer for each in keys for outer in each.around()}
    for each in lists:  # a list that is called "comments" is not passed over for its odd keys
        called_so = each.is_outermost and each.is_named(_COMMENT_NAMES)
        if called_so and each.items and each not in holding:
            keys.setdefault(each, "")
    if own := [key for key in document.contents if "." not in key and folded(key) in SURE_NAMES]:
        keys[document] = own[0]
    if keys and not wanted:
        return _choose(keys, document)
    return _last_resort(document, lists, wanted)


def _with_key(lists: list[_List], wanted: str) -> dict[_List, str]:
    """The lists with the wanted path, which may be whole, or only the end of one."""
    steps = [folded(step) for step in keys_of(_INDEX.sub("", wanted).strip("."))]
    found: list[tuple[_List, str]] = []
    for each in lists:
        for key in sorted(each.contents, key=lambda key: (key != wanted, key.count("."))):
            path = [folded(step) for step in keys_of(each.path_to(key))]
            if path[-len(steps) :] == steps or (key and folded(key) == folded(wanted)):
                found.append((each, key))
                break
    whole = [(each, key) for each, key in found if each.prefix and each.path_to(key) == wanted]
    return dict(whole or found)


def _choose(keys: dict[_List, str], document: _List) -> Place:
    """Of the lists that hold texts, the one whose name says most."""
    outermost = [each for each in keys if keys.keys().isdisjoint(each.around())]
    lists = [each for each in outermost if each is not document]
    best = (
        [each for each in lists if each.is_named(SURE_NAMES)]
        or [each for each in lists if each.is_named(LIKELY_NAMES)]
        or [each for each in lists if each.is_named(_LIST_NAMES)]
        or ([document] if document in keys and "." not in keys[document] else lists)
        or outermost
    )
    chosen, key = best[0], keys[best[0]]
    # Replies are read with their parent. If their text has another key, they may be the comments.
    rivals = [
        each
        for each in keys
        if each.outer is chosen
        and each.is_named(REPLY_KEYS)
        and keys[each].rpartition(".")[2] != key.rpartition(".")[2]
    ]
    is_sure = folded(key) in SURE_NAMES and (not chosen.path or chosen.is_named(_COMMENT_NAMES))
    if len(best) > 1 or (rivals and not is_sure):
        raise _in_doubt([each.path_to(keys[each]) for each in best + rivals], "lists")
    paths = (listed([each.path_to(keys[each])]) for each in rivals)
    return Place(
        chosen.prefix, key, tuple(Skipped(say("other_texts", path=path)) for path in paths)
    )


def _last_resort(document: _List, lists: list[_List], wanted: str | None) -> Place:
    """No name helps, so only a file with one list, or none, is beyond doubt."""
    paths = {each.path_to(key): held for each in lists for key, held in each.contents.items()}
    outermost = [each for each in lists if each.is_outermost]
    filled = [each for each in outermost if any(held.texts for held in each.contents.values())]
    empty = [each for each in outermost if not each.items and each.is_named(LIKELY_NAMES)]
    best = empty or [each for each in filled if each.is_named(_LIST_NAMES)] or filled
    best = best or [each for each in outermost if each.items and "" not in each.contents]
    if len(best) > 1 and not empty and all("" in each.contents for each in best):
        raise _in_doubt([each.path for each in best], "lists")
    chosen = best[0] if best else next((each for each in lists if each.prefix == "item"), document)
    if chosen is document:
        paths |= document.contents
    direct = {chosen.path_to(key) for key in chosen.contents if "." not in key}
    is_plain = "" in chosen.contents or not any(paths[path].texts for path in paths.keys() - direct)
    if (len(best) <= 1 and is_plain) or (empty and not wanted) or likeliest(direct):
        return Place(chosen.prefix, "")
    paths = {path or TEXT: held for path, held in paths.items()}
    raise no_comments_in(paths, wanted)


def _in_doubt(paths: list[str], kind: str) -> WerdyktError:
    return WerdyktError(
        f"the comments could be in any of the {kind} {listed(paths)}. Name one (--column)."
    ).because("file_columns_in_doubt", columns=listed(paths))


def _outline(events: Iterable[Event]) -> list[_List]:
    """The document and its lists, with what their records hold at each path."""
    document = _List("", "")
    lists, opened, paths = {"": document}, [document], 0
    for prefix, event, value in events:
        if event == "end_array":
            opened.pop()
        if event in {"map_key", "end_map", "end_array"}:
            continue
        current = opened[-1]
        key = prefix[len(current.prefix) :].removeprefix(".")
        current.items += not key
        if current.prefix == "item" and current.items > _JUDGED_RECORDS:
            break  # the document is this one list, so nothing new can follow it
        if event == "start_array":
            inner = f"{prefix}.item" if prefix else "item"
            opened.append(lists.get(inner) or _List(inner, current.path_to(key), current))
            if len(lists) < _MOST_PATHS:
                lists[inner] = opened[-1]
        elif event != "start_map":
            # Objects keyed by id have endless paths, which must not crowd out the plain keys.
            paths += current.add(key, value, room=paths < _MOST_PATHS * (1 if "." in key else 2))
    return list(lists.values())


def events_of(value: Any, prefix: str = "", depth: int = 0) -> Iterator[Event]:
    """What ijson would give for a value that is already parsed. An iterator counts as a list."""
    if depth > MOST_THREAD_NESTING or len(prefix) > MOST_PATH_CHARACTERS:
        return
    within = f"{prefix}." if prefix else ""
    if isinstance(value, dict):
        yield prefix, "start_map", None
        for key, inner in value.items():
            yield from events_of(inner, within + key, depth + 1)
    elif isinstance(value, list | Iterator):
        yield prefix, "start_array", None
        for inner in value:
            yield from events_of(inner, f"{within}item", depth + 1)
        yield prefix, "end_array", None
    else:
        yield prefix, "value", value
