"""Which reader a file needs: its first bytes decide, then its extension, then its text."""

import gzip
import json
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from werdykt.errors import WerdyktError
from werdykt.files.decoding import read_opening
from werdykt.files.delimited import looks_delimited, read_delimited
from werdykt.files.document import document_reader
from werdykt.files.exports import looks_like_xml, read_export
from werdykt.files.limits import ALWAYS_CHARACTERS, MEGABYTE, MOST_BYTES, MOST_GZIP_RATIO
from werdykt.files.lines import json_lines_reader, read_plain_text
from werdykt.files.records import Reader, Records
from werdykt.files.workbook import read_workbook
from werdykt.turns import give_way

_ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_JSON_START = re.compile(r'\s*(\[\s*["{\]]|\{\s*")')
_JSON_LINES = re.compile(r"^\{.*\}[ \t]*\n\s*^\{", re.MULTILINE)


@contextmanager
def unpacked(path: Path, name: str) -> Iterator[tuple[Path, str]]:
    """The file and its name without gzip. It is read more than once, so it is unpacked to disk."""
    name = re.sub(r"(?i)\.gz$", "", name)  # a browser may unpack it, and keep the name
    if not _signature(path).startswith(_GZIP):
        yield path, name
        return
    with TemporaryDirectory() as folder:
        _unpack(path, copy := Path(folder, "unpacked"))
        if _signature(copy, at=257).startswith(b"ustar"):
            message = "it is a tar archive. Unpack it, and give one of its files."
            raise WerdyktError(message).because("file_archive")
        yield copy, name


def _unpack(path: Path, copy: Path) -> None:
    most = min(MOST_BYTES, max(ALWAYS_CHARACTERS, MOST_GZIP_RATIO * path.stat().st_size))
    try:
        with gzip.open(path) as packed, copy.open("wb") as stream:
            while block := packed.read(MEGABYTE):
                give_way()
                if stream.tell() + len(block) > most:
                    raise WerdyktError(
                        f"it unpacks to more than {most // MEGABYTE:,} MB. Unpack it, and split "
                        f"it if it has more than {MOST_BYTES // MEGABYTE:,} MB."
                    ).because("file_gzip_too_large", limit=most // MEGABYTE)
                stream.write(block)
    except (gzip.BadGzipFile, zlib.error, EOFError):
        message = "it is damaged or cut short. Download or pack it again."
        raise WerdyktError(message).because("file_gzip_damaged") from None


def choose_reader(path: Path, name: str, wanted: str | None, size: int) -> Reader:
    """`size` is that of the file as it was given."""
    signature, extension = _signature(path), Path(name).suffix.lower()
    _refuse_other_formats(signature)
    if signature.startswith(_ZIP):
        return Reader(partial(read_workbook, path, wanted, size), wanted)
    opening = read_opening(path)
    read: Callable[[], Records]
    if not opening.strip():
        read = partial(read_plain_text, path)
    elif looks_like_xml(opening, extension):
        read = partial(read_export, path)
    elif json_reader := _json_reader(opening, extension):
        return json_reader(path, wanted)
    elif extension == ".xlsx":
        read = partial(read_workbook, path, wanted, size)
    elif extension in {".csv", ".tsv"} or looks_delimited(opening, wanted):  # Excel saves .txt too
        read = partial(read_delimited, path, wanted)
    else:
        read = partial(read_plain_text, path)
    return Reader(read, wanted)


def _refuse_other_formats(signature: bytes) -> None:
    if signature.startswith(b"\xd0\xcf\x11\xe0"):
        message = "it is an old or password-protected Office file. Save it as plain XLSX or CSV."
        raise WerdyktError(message).because("file_old_office")
    if signature.startswith(_GZIP):
        raise WerdyktError("it is compressed twice. Unpack it first.").because("file_archive")
    if signature.startswith(b"%PDF-"):
        raise WerdyktError("it is a PDF. Export the comments as CSV or XLSX.").because("file_pdf")
    if signature.startswith(b"{\\rtf"):
        raise WerdyktError("it is rich text. Save it as plain text.").because("file_rich_text")


def _signature(path: Path, at: int = 0) -> bytes:
    with path.open("rb") as stream:
        stream.seek(at)
        return stream.read(8)


def _json_reader(opening: str, extension: str) -> Callable[[Path, str | None], Reader] | None:
    """Many a .json file is JSON Lines, and some .jsonl files are a list."""
    starts_so = _JSON_START.match(opening)
    if extension in {".jsonl", ".ndjson"}:
        if not (starts_so and opening.lstrip().startswith("[")):
            return json_lines_reader
    elif extension in {".csv", ".tsv", ".xlsx", ".txt"} or not (starts_so or extension == ".json"):
        return None
    first, _, others = opening.strip().partition("\n")
    is_lines = (others and _is_json(first)) or _JSON_LINES.search(opening)
    return json_lines_reader if is_lines else document_reader


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True
