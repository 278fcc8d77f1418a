"""The XML exports of WordPress and Disqus, as tables with the same columns."""

import re
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from functools import lru_cache
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from werdykt.errors import WerdyktError
from werdykt.files.elements import Element, read_elements
from werdykt.files.limits import MOST_ROW_CHARACTERS
from werdykt.files.records import Record, Records, Skipped
from werdykt.files.remarks import TOO_LONG, say

_NAMESPACES = {
    r"https?://wordpress\.org/export/1\.\d+/": "wp:",
    r"https?://disqus\.com/?|https?://disqus\.com/disqus-internals": "",
}
_ITEM = "rss/channel/item"
_COMMENT = f"{_ITEM}/wp:comment"
_THREAD, _POST = "disqus/thread", "disqus/post"
_READ = {
    _ITEM: "title link wp:post_id",
    _COMMENT: "wp:comment_id wp:comment_parent wp:comment_author wp:comment_user_id "
    "wp:comment_date wp:comment_date_gmt wp:comment_approved wp:comment_type wp:comment_content",
    _THREAD: "title link",
    _POST: "message createdAt isDeleted isSpam isApproved author/name author/username",
}
_FIELDS = {
    f"{record}/{name}": (record, name.removeprefix("wp:").removeprefix("comment_"))
    for record, names in _READ.items()
    for name in names.split()
}
_WRITTEN_BY_PEOPLE = {"", "comment", "review"}  # a review is WooCommerce's
_WORDPRESS_STATUSES = {"1": "approved", "0": "pending"}
_ADDRESS = re.compile(r"(?i)[^\s@]@[\w-]+\.\w|\d{1,3}(\.\d{1,3}){3}|^[\da-f]*(:[\da-f]*){2,7}$")

_PROLOGUE = re.compile(r"\s*(?:<!--.*?-->\s*)*+", re.DOTALL)
_DECLARED = re.compile(r"<\?xml|<!doctype|<html|<[\w:]+\s[^<>]*xmlns", re.IGNORECASE)
_TAG = re.compile(r"<([\w:.-]++)[^<>]*+>\s*<")
_IN_COMMENTS = {"a", "b", "blockquote", "code", "div", "em", "i", "ol", "p", "pre", "span"}
_IN_COMMENTS |= {"s", "strong", "u", "ul"}


class _Cells(NamedTuple):
    """E-mail and IP addresses are left out on purpose."""

    id: str
    parent: str
    author: str
    account: str
    created_at: str
    status: str
    thread: str
    title: str
    url: str
    text: str | None


EXPORT_COLUMNS = list(_Cells._fields)


def looks_like_xml(opening: str, extension: str) -> bool:
    """Comments, one a line, may hold tags too."""
    text = _PROLOGUE.sub("", opening, count=1).rstrip()
    if _DECLARED.match(text) or (extension in {".xml", ".svg"} and text.startswith("<")):
        return True
    root = _TAG.match(text)
    return bool(root and root[1].lower() not in _IN_COMMENTS and text.endswith(f"</{root[1]}>"))


def read_export(path: Path) -> Records:
    with closing(read_elements(path, _spelled, _FIELDS.keys())) as elements:
        first = next(elements)
        match first.path.partition("/")[0]:
            case "rss":
                yield from _read_wordpress(chain([first], elements))
            case "disqus":
                yield from _read_disqus(chain([first], elements))
            case root:
                raise _other_xml(f"<{root.rpartition('}')[2][:40]}>")


def _other_xml(what: str) -> WerdyktError:
    return WerdyktError(
        f"it is XML ({what}), but not an export of WordPress or Disqus. "
        "Export the comments as CSV, XLSX or JSON."
    ).because("file_other_xml")


@lru_cache
def _spelled(tag: str) -> str:
    namespace, _, name = tag.removeprefix("{").rpartition("}")
    for pattern, prefix in _NAMESPACES.items():
        if re.fullmatch(pattern, namespace):
            return prefix + name
    return tag.replace("/", "|")


def _read_wordpress(elements: Iterable[Element]) -> Records:
    item: dict[str, str] = {}
    comment: dict[str, str] = {}
    numbers, is_export = count(1), False
    for path, text, _ in elements:
        is_export = is_export or "/wp:" in path
        if path in _FIELDS:
            record, name = _FIELDS[path]
            (item if record == _ITEM else comment)[name] = text
        elif path == _ITEM:
            item = {}
        elif path == _COMMENT:
            if comment.get("type", "").strip() in _WRITTEN_BY_PEOPLE:
                yield _record(next(numbers), _wordpress_cells(comment, item))
            else:
                yield Skipped(say("pingbacks"))
            comment = {}
    if not is_export:
        raise _other_xml("an RSS feed")


def _wordpress_cells(comment: dict[str, str], item: dict[str, str]) -> _Cells:
    def field(name: str) -> str:
        """WordPress writes zeros for "none"."""
        value = comment.get(name, "").strip()
        return value if value.strip("0-: ") else ""

    status = comment.get("approved", "").strip()
    moment = f"{field('date_gmt')}Z" if field("date_gmt") else field("date")
    return _Cells(
        id=field("id"),
        parent=field("parent"),
        author=_unless_address(comment.get("author", "")),
        account=field("user_id"),
        created_at=moment.replace(" ", "T"),
        status=_WORDPRESS_STATUSES.get(status, status),
        thread=item.get("post_id") or item.get("link", ""),
        title=item.get("title", ""),
        url=item.get("link", ""),
        text=comment.get("content"),
    )


def _read_disqus(elements: Iterable[Element]) -> Records:
    """Disqus calls an article a thread, and a comment a post. All the threads come first."""
    fields: dict[str, str] = {}
    numbers = count(1)
    # A nameless database lives on disk until it is closed: a site may have millions of threads.
    with closing(sqlite3.connect("", check_same_thread=False)) as threads:
        threads.execute("CREATE TABLE threads (id TEXT PRIMARY KEY, title, link)")
        for path, text, attributes in elements:
            key = attributes.get("id", "")
            if path in _FIELDS:
                fields[_FIELDS[path][1]] = text
            elif path in {f"{_POST}/thread", f"{_POST}/parent"}:
                fields[path.rpartition("/")[2]] = key
            elif path == _THREAD:
                thread = key, fields.get("title", ""), fields.get("link", "")
                threads.execute("REPLACE INTO threads VALUES (?, ?, ?)", thread)
                fields = {}
            elif path == _POST:
                query = "SELECT title, link FROM threads WHERE id = ?"
                title, link = threads.execute(query, [fields.get("thread")]).fetchone() or ("", "")
                yield _record(next(numbers), _disqus_cells(key, fields, title, link))
                fields = {}


def _disqus_cells(key: str, post: dict[str, str], title: str, link: str) -> _Cells:
    flags = {name: post.get(name, "").strip() for name in ("isSpam", "isDeleted", "isApproved")}
    statuses = {
        "spam": flags["isSpam"] == "true",
        "deleted": flags["isDeleted"] == "true",
        "pending": flags["isApproved"] == "false",
    }
    return _Cells(
        id=key,
        parent=post.get("parent", ""),
        author=_unless_address(post.get("author/name", "")),
        account=_unless_address(post.get("author/username", "")),
        created_at=post.get("createdAt", ""),
        status=next((status for status, holds in statuses.items() if holds), "approved"),
        thread=post.get("thread", ""),
        title=title,
        url=link,
        text=post.get("message"),
    )


def _unless_address(name: str) -> str:
    """Some people type their e-mail address as their name, and some imports put an IP there."""
    return "" if _ADDRESS.search(name.strip()[:500]) else name


def _record(number: int, cells: _Cells) -> Record:
    row = {name: value and value.strip() for name, value in cells._asdict().items()}
    if len(cells.text or "") > MOST_ROW_CHARACTERS:
        return Record(number, row | {"text": ""}, TOO_LONG)
    return Record(number, row | {"text": cells.text})
