"""Which reader a file needs: its first bytes decide, then its extension, then its text."""

import json
import re
from collections.abc import Callable
from pathlib import Path

from werdykt.errors import WerdyktError
from werdykt.files.decoding import read_opening
from werdykt.files.delimited import looks_delimited, read_delimited
from werdykt.files.document import read_document
from werdykt.files.lines import read_json_lines, read_plain_text
from werdykt.files.records import Reader
from werdykt.files.workbook import read_workbook

_ZIP = b"PK\x03\x04"
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as plain XLSX or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"%PDF-": "a PDF. Export the comments as CSV or XLSX",
    b"{\\rtf": "rich text. Save it as plain text",
}
_JSON_START = re.compile(r'\s*(\[\s*["{\]]|\{\s*")')
_JSON_LINES = re.compile(r"^\{.*\}[ \t]*\n\s*^\{", re.MULTILINE)


def choose_reader(path: Path, name: str, wanted: str | None) -> Reader:
    with path.open("rb") as stream:
        signature = stream.read(8)
    if signature.startswith(_ZIP):
        return read_workbook
    for start, advice in _REFUSED.items():
        if signature.startswith(start):
            raise WerdyktError(f"it is {advice}.")
    opening = read_opening(path)
    if not opening.strip():
        return read_plain_text
    return _BY_EXTENSION.get(Path(name).suffix.lower(), _any_reader)(opening, wanted)


def _any_reader(opening: str, wanted: str | None) -> Reader:
    return (_json_reader if _JSON_START.match(opening) else _text_reader)(opening, wanted)


def _text_reader(opening: str, wanted: str | None) -> Reader:
    """Excel saves a table as .txt too."""
    return read_delimited if looks_delimited(opening, wanted) else read_plain_text


def _json_reader(opening: str, _wanted: str | None) -> Reader:
    """Many a .json file is JSON Lines."""
    first, _, others = opening.strip().partition("\n")
    if (others and _is_json(first)) or _JSON_LINES.search(opening):
        return read_json_lines
    return read_document


def _json_lines_reader(opening: str, wanted: str | None) -> Reader:
    is_list = opening.lstrip().startswith("[") and _JSON_START.match(opening)
    return _json_reader(opening, wanted) if is_list else read_json_lines


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _always(reader: Reader) -> Callable[[str, str | None], Reader]:
    return lambda _opening, _wanted: reader


_BY_EXTENSION = {
    ".csv": _always(read_delimited),
    ".tsv": _always(read_delimited),
    ".xlsx": _always(read_workbook),
    ".json": _json_reader,
    ".jsonl": _json_lines_reader,
    ".ndjson": _json_lines_reader,
    ".txt": _text_reader,
}
