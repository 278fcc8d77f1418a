"""XML as a stream of small records, in bounded memory."""

import re
from collections.abc import Callable, Generator, Set
from functools import partial
from pathlib import Path
from typing import NamedTuple

from defusedxml import DefusedXmlException  # type: ignore[import-untyped]
from defusedxml.ElementTree import ParseError, XMLParser  # type: ignore[import-untyped]

from werdykt.errors import WerdyktError
from werdykt.files.decoding import CHUNK, open_text
from werdykt.files.limits import MOST_NESTING, MOST_ROW_CHARACTERS, MOST_XML_NAMES
from werdykt.turns import give_way
from werdykt.verdict import encodable

# Real exports hold control characters, which XML forbids. They pass the parser as noncharacters.
_HIDDEN = {code: 0xFDD0 + code for code in range(32) if chr(code) not in "\t\n\r"}
_RESTORED = {stand_in: code for code, stand_in in _HIDDEN.items()}
_FORBIDDEN = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    "|&#(?P<decimal>[0-8]|1[124-9]|2[0-9]|3[01]);|&#x0{0,3}(?P<hex>(?i:[0-8bcef]|1[0-9a-f]));"
)
_LONGEST_NAME = 500


class Element(NamedTuple):
    """One that has just ended."""

    path: str
    """From the root, with each name as the caller spells it: `rss/channel/item/wp:post_id`."""
    text: str
    """With that of any elements inside it. Cut just past the limit of a row."""
    attributes: dict[str, str]


def read_elements(path: Path, spell: Callable[[str], str], fields: Set[str]) -> Generator[Element]:
    """`spell` shortens ElementTree's `{namespace}name`. Only the paths in `fields` get a text."""
    collector = _Collector(spell, fields)
    parser = XMLParser(target=collector, forbid_dtd=True)
    try:
        with open_text(path) as stream:
            for at, chunk in enumerate(iter(partial(stream.read, CHUNK), "")):
                give_way()
                collector.pending += len(chunk)
                if collector.pending > MOST_ROW_CHARACTERS:
                    raise _too_much(f"a tag longer than {MOST_ROW_CHARACTERS:,} characters")
                text = _FORBIDDEN.sub(_hide, encodable(chunk))
                parser.feed(text if at else text.lstrip())  # plug-ins leave blank lines on top
                yield from collector.take()
        parser.close()
        yield from collector.take()
    except DefusedXmlException:
        raise WerdyktError(
            "it is HTML, or XML with a DOCTYPE, which no export of WordPress or Disqus has. "
            "Export the comments again, or as CSV or JSON."
        ).because("file_html") from None
    except ParseError as error:
        raise WerdyktError(
            f"it is not valid XML, or is cut short, at line {error.position[0]:,}. Export it again."
        ).because("file_invalid_xml", line=error.position[0]) from None


def _hide(found: re.Match[str]) -> str:
    digits, base = (found["hex"], 16) if found["hex"] else (found["decimal"], 10)
    return chr(_HIDDEN.get(int(digits, base) if digits else ord(found[0]), 0xFFFD))


def _too_much(what: str) -> WerdyktError:
    message = f"it has {what}, which no export does. Check that it is the right file."
    return WerdyktError(message).because("file_tangled_xml")


class _Collector:
    """The parser's target. It builds no tree, and keeps only the elements that are open."""

    def __init__(self, spell: Callable[[str], str], fields: Set[str]) -> None:
        self.pending = 0
        """Characters fed since the parser last gave anything back."""
        self._spell, self._fields = spell, fields
        self._names: set[str] = set()
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._length = 0
        self._ended: list[Element] = []

    def take(self) -> list[Element]:
        ended, self._ended = self._ended, []
        return ended

    def start_ns(self, prefix: str, uri: str) -> None:
        self._remember(prefix, uri)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._remember(tag, *attributes)
        if len(self._open) >= MOST_NESTING:
            raise _too_much(f"more than {MOST_NESTING} levels of tags")
        name = self._spell(tag)
        path = f"{self._open[-1][0]}/{name}"[:_LONGEST_NAME] if self._open else name
        self._open.append((path, {self._spell(key): value for key, value in attributes.items()}))
        if path in self._fields:
            self._text, self._length = [], 0
        self.pending = 0

    def data(self, text: str) -> None:
        if self._length <= MOST_ROW_CHARACTERS:
            self._text.append(text)
            self._length += len(text)
        self.pending = 0

    def end(self, _tag: str) -> None:
        path, attributes = self._open.pop()
        text = "".join(self._text)[: MOST_ROW_CHARACTERS + 1] if path in self._fields else ""
        self._ended.append(Element(path, text.translate(_RESTORED), attributes))

    def _remember(self, *names: str) -> None:
        self._names.update(names)
        if len(self._names) > MOST_XML_NAMES or max(map(len, names)) > _LONGEST_NAME:
            raise _too_much(f"more than {MOST_XML_NAMES:,} names of tags, or a huge one")
