"""Packs the plug-in as a zip that WordPress installs: python3 pack.py werdykt-wordpress.zip"""

import json
import re
import struct
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

PLUGIN = Path(__file__).resolve().parent / "werdykt"
LICENSE = PLUGIN.parents[2] / "LICENSE"

_ENTRY = re.compile(r'^msgid ((?:".*"\s*)+)^msgstr ((?:".*"\s*)+)', re.MULTILINE)
_MO_MAGIC, _MO_HEADER_SIZE = 0x950412DE, 28


def read_po(text: str) -> dict[str, str]:
    """Entries with plurals are not read; the plug-in has none."""

    def joined(lines: str) -> str:
        return "".join(json.loads(line) for line in lines.strip().splitlines())

    entries = ((joined(source), joined(target)) for source, target in _ENTRY.findall(text))
    return {source: target for source, target in entries if target}


def as_mo(messages: dict[str, str]) -> bytes:
    """GNU's format: a header, the lengths and offsets of all strings, and the strings."""
    sources = sorted(messages)
    strings = [text.encode() for text in (*sources, *map(messages.__getitem__, sources))]
    table_size = 8 * len(sources)
    start = _MO_HEADER_SIZE + 2 * table_size
    tables, body = b"", b""
    for string in strings:
        tables += struct.pack("<2I", len(string), start + len(body))
        body += string + b"\0"
    offsets = (_MO_HEADER_SIZE, _MO_HEADER_SIZE + table_size)
    return struct.pack("<7I", _MO_MAGIC, 0, len(sources), *offsets, 0, start) + tables + body


def pack(target: Path) -> None:
    """The same sources give the same bytes."""
    files = {path: path.read_bytes() for path in PLUGIN.rglob("[!.]*") if path.is_file()}
    files[PLUGIN / "LICENSE"] = LICENSE.read_bytes()
    for path in PLUGIN.glob("languages/*.po"):
        files[path.with_suffix(".mo")] = as_mo(read_po(path.read_text(encoding="utf-8")))
    target.parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(target, "w") as archive:
        for path, content in sorted(files.items()):
            entry = ZipInfo(path.relative_to(PLUGIN.parent).as_posix())
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, ZIP_DEFLATED)


if __name__ == "__main__":
    pack(Path(sys.argv[1]))
