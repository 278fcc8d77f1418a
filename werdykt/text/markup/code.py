"""Telling a program from prose that was put in backticks."""

import re
from collections.abc import Iterable

from werdykt.text.spelling import fold
from werdykt.text.view import View

_LINE = re.compile(r".+")
_STRING_OR_COMMENT = re.compile(r""""[^"\n]*+"|(?<!\w)'[^'\n]*+'|(?:(?<!\S)(?:\#|--\ )|//).*""")
_WORD = re.compile(r"[^\W\d_]++(?:['’*-][^\W\d_]++)?[,.!?]*+")
_SYNTAX = re.compile(
    r"\w[(\[]|[={}\\|]|\$[({A-Z]|->|::|&&|\w[_./]\w|^--?\w|[a-z][A-Z][a-z]{2}"
    r"|^(?:sudo|npm|grep|xargs|awk|docker|kubectl|systemctl|killall|pkill|rm|def|const|SELECT)$"
)
_KEYWORD = re.compile(r"\s*+(?:\$ )?(?:sudo|git|pip|apt|import|class|return|raise|for|if|while)\b")
_COMMAND = re.compile(r"\s*+(?:\$ )?(?:sudo(?: \w++)?|git|pip|apt|import|class)(?: \S++){1,2}\s*+")
# Not a bare `kill` or `die`, or backticks would take it out of a threat.
_TERM = re.compile(
    r"\s*+(?:killall|abort|dummy|slave|master|child|zombie|fsck|finger|(?:kill|die) \d++|die;)\s*+"
)
_PHRASE = re.compile(r"(?<!\w)\w++(?:[,.!?'’* ]++\w++)*+")
_BARE_WORDS = re.compile(r"(?<!\S)[^\W\d_]++(?:,? [^\W\d_]++){2,}+")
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
                remarks += [line[cut] for cut in _remarks(line.text)]
    return program, remarks


def _remarks(line: str) -> list[slice]:
    """Strings and comments are full of `kill the child`, so there only words to somebody count."""
    spoken = [phrase for phrase in _PHRASE.finditer(line) if _addresses(phrase[0])]
    bare = _STRING_OR_COMMENT.sub(lambda match: ";" * len(match[0]), line)
    others = (words for words in _BARE_WORDS.finditer(bare) if not _KEYWORD.match(words[0]))
    return [slice(*each.span()) for each in spoken or others]


def _is_program(line: str) -> bool:
    bare = _STRING_OR_COMMENT.sub("", line)
    if _COMMAND.fullmatch(bare) or _TERM.fullmatch(bare):
        return not _addresses(bare)
    tokens = bare.split()
    syntax = sum(bool(_SYNTAX.search(token)) for token in tokens)
    words = [token for token in tokens if _WORD.fullmatch(token) and not _SYNTAX.search(token)]
    return syntax > 0 and len(words) <= 2 * syntax and not _addresses(" ".join(words))


def _is_sentence(line: str) -> bool:
    """Amid a program, it takes more for a line to count as prose."""
    bare = _STRING_OR_COMMENT.sub("", line)
    words = sum(bool(_WORD.fullmatch(token)) for token in bare.split())
    return not _is_program(line) and (_addresses(bare) or words > 3)


def _addresses(text: str) -> bool:
    return _SECOND_PERSON.search(fold(text).replace("_", " ")) is not None
