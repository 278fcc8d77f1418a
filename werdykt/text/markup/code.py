"""Telling a program from prose that was put in backticks."""

import re
from collections.abc import Iterable

from werdykt.text.spelling import fold
from werdykt.text.view import View

_LINE = re.compile(r".+")
_STRING_OR_COMMENT = re.compile(r""""[^"\n]*+"|(?<!\w)'[^'\n]*+'|(?:(?<!\S)(?:\#|--\ )|//).*""")
_SYNTAX = re.compile(
    r"\w[(\[]|[={}\\]|\$[({A-Z]|->|::|&&|\w[_./]\w|(?<!\S)--?\w|[a-z][A-Z][a-z]{2}"
)
_COMMAND = re.compile(
    r"\s*+(?:\$ )?(?:sudo|git|npm|pip|apt|docker|kubectl|systemctl|killall|pkill|rm|import|def"
    r"|class|return|raise|throw|SELECT|DROP|DELETE|KILL|STOP)(?: \S++){1,3}\s*+"
)
_TERMS = re.compile(
    r"\s*+(?:kill|killall|die|abort|dummy|slave|master|child|execute|destroy|terminate|dump|nuke"
    r"|garbage|trash|zombie|fsck|strip|finger|\d++|[\s;:])++",
    re.IGNORECASE,
)
_PHRASE = re.compile(r"[^\W_]++(?:[,.!?'’* ]++[^\W_]++)++")
_SECOND_PERSON = re.compile(
    r"\b(?:you|your|youre|yourself|ty|ci|cie|ciebie|tobie|toba|twoj\w*|wam|jestes\w*)\b"
)


def sort_out(blocks: Iterable[View]) -> tuple[set[int], list[View]]:
    """The positions, as sent, of what is a program; and what it says to somebody in passing."""
    program: set[int] = set()
    remarks = []
    for block in blocks:
        lines = [block[slice(*line.span())] for line in _LINE.finditer(block.text)]
        if not any(_is_program(line.text) for line in lines):
            continue
        for line in lines:
            if not _is_sentence(line.text):
                program.update(line.starts)
                phrases = _PHRASE.finditer(line.text)
                remarks += [line[slice(*each.span())] for each in phrases if _addresses(each[0])]
    return program, remarks


def _is_program(line: str) -> bool:
    bare = _STRING_OR_COMMENT.sub("", line)
    if _COMMAND.fullmatch(bare) or _TERMS.fullmatch(bare):
        return not _addresses(bare)
    tokens = bare.split()
    plain = [token for token in tokens if not _SYNTAX.search(token)]
    if len(plain) == len(tokens):
        return False
    return not _addresses(" ".join(plain)) and len(plain) <= 4 * (len(tokens) - len(plain))


def _is_sentence(line: str) -> bool:
    """Amid a program, it takes more for a line to count as prose."""
    bare = _STRING_OR_COMMENT.sub("", line)
    return not _is_program(line) and (_addresses(bare) or len(bare.split()) > 3)


def _addresses(text: str) -> bool:
    return _SECOND_PERSON.search(fold(text)) is not None
