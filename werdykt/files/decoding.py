"""From bytes to lines, in whichever encoding the file was saved."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple, TextIO

from werdykt.errors import WerdyktError
from werdykt.files.limits import MOST_ROW_CHARACTERS
from werdykt.files.remarks import TOO_LONG, say
from werdykt.turns import give_way

CHUNK = 65_536

_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_POLISH_LETTERS = {name: "ąśźĄŚŹ".encode(name) for name in ("cp1250", "iso8859-2")}
# What Polish and English look like when they are read in the other's encoding.
_ODD_IF_CENTRAL = re.compile(
    r"""[ŕŔďĺňčČă˝˛ˇ\x80-\x9f\ufffd] | [ěů]\b  # à, ï, è, ½ and the like
    | \bę | ęm | [ńść][aeiouy]  # être, même, señor
    | \b[ŁĄąłĽľż](?![^\W\d]) | \dmł | \b[żĄ][A-Z][a-z]  # £5, ±5, 2m³, ¿Qué
    | \b(?:[Tt]he|and|you|with|this)\b[a-z ]{0,30}ę  # the crêpe
    """,
    re.VERBOSE,
)
_ODD_IF_WESTERN = re.compile(
    r"""[a-zA-Zóêñæœ][¹³¿£¥¯±¶¼¡¦¬Ÿ] | [¹³£¥¯¶¦¬Œ][a-zA-Zó] | ¿[a-zó]  # był, łąka, że
    | [êæñœÊÆÑ]\b | [ñœ][b-df-hj-np-tv-z]  # się, być, koński
    | [šžý\ufffd] | [ìù][a-z] | \b[èÈ][a-z]  # Czech and Slovak
    """,
    re.VERBOSE,
)
_JUDGED_LINES = 1_000
_PIECE = re.compile(".{1,1000}")  # a line, or a part of a long one
_UNDECODED = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


class Line(NamedTuple):
    text: str
    fault: str | None = None


def open_text(path: Path) -> TextIO:
    """The file past its byte-order mark, with "\\n" for any line ending."""
    encoding = _encoding(path)
    wide = encoding.startswith(("utf-16", "utf-32"))
    return path.open(
        encoding="utf-8-sig" if encoding == "utf-8" else encoding,
        errors="replace" if wide else "surrogateescape",
    )


def read_opening(path: Path) -> str:
    """Enough of the file to tell its format and its header."""
    with open_text(path) as stream:
        opening = stream.read(4 * CHUNK)
    if len(_CONTROL.findall(opening)) > max(8, len(opening) / 20):
        message = "it is neither text nor an XLSX workbook. Save it as CSV or XLSX."
        raise WerdyktError(message).because("file_not_text")
    return opening


def read_lines(path: Path) -> Iterator[Line]:
    with open_text(path) as stream:
        pieces = iter(partial(stream.readline, MOST_ROW_CHARACTERS + 1), "")
        for piece in pieces:
            give_way()
            # Files joined end to end keep their marks, and DOS programs end theirs with Ctrl-Z.
            text = piece.removeprefix("\ufeff").removesuffix("\x1a")
            if len(piece.removesuffix("\n")) > MOST_ROW_CHARACTERS:
                any(rest.endswith("\n") for rest in pieces)  # skips to the next line
                yield Line("\n", TOO_LONG)
            elif _UNDECODED.search(text):
                yield Line(text, say("other_encoding"))
            else:
                yield Line(text)


def _encoding(path: Path) -> str:
    with path.open("rb") as stream:
        opening = stream.read(CHUNK)
    for mark, encoding in _MARKS.items():
        if opening.startswith(mark):
            return encoding
    even, odd = opening[::2].count(0), opening[1::2].count(0)
    if abs(even - odd) > len(opening) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return _narrow_encoding(path)


def _narrow_encoding(path: Path) -> str:
    """Weighs all the file, as its first Polish letter may come late.

    General detectors take short Polish texts for Baltic or Western ones, hence our own count.
    """
    decoded = undecoded = 0
    letters = Counter[str]()
    lines: list[str] = []
    with path.open(encoding="utf-8", errors="surrogateescape") as stream:
        while decoded - undecoded < 1_000 and (chunk := stream.read(CHUNK)):
            give_way()
            stray = "".join(_UNDECODED.findall(chunk)).encode(errors="surrogateescape")
            undecoded += len(stray)
            decoded += len(chunk) - len(chunk.encode("ascii", "ignore")) - len(stray)
            for name, codes in _POLISH_LETTERS.items():
                letters[name] += sum(map(stray.count, codes))
            if stray and len(lines) < _JUDGED_LINES:
                lines += filter(_UNDECODED.search, _PIECE.findall(chunk))
    if decoded >= undecoded:
        return "utf-8"
    central = max(letters, key=letters.__getitem__)
    sample = "\n".join(lines).encode(errors="surrogateescape")
    odd_if_central = _ODD_IF_CENTRAL.findall(sample.decode(central, "replace"))
    odd_if_western = _ODD_IF_WESTERN.findall(sample.decode("cp1252", "replace"))
    return "cp1252" if len(odd_if_western) < len(odd_if_central) else central
