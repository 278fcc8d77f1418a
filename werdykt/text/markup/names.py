"""Links, handles and custom emoji. Whoever types one did not choose its words, so they are left
out, unless the name was made up to say something: `@you_are_a_moron`."""

import re
from collections.abc import Iterator

import regex

from werdykt.text.lexicon import lexicon
from werdykt.text.spelling import fold, unmask
from werdykt.text.view import GAP, Edit, View

LINK = r"""
    (?: https?://(?=localhost|[\w-]++\.\w) | (?<![\w.-]) www\.(?=[\w-]++\.\w)
      | (?<![\w.@/-]) (?=[a-z\d.-]++/\w)
        (?=[a-z\d.-]++(?: (?<=\.(?:com|org|net|gov|edu)) | (?<=\.(?:pl|eu|io|be|co|uk)) )) )
    (?: [^\W_]++ | [/=%\#&@+-] | [.,:;?!~*'()_]{1,4}+(?=[^\W_]|[/%\#&-]) )++
"""
_LINK = re.compile(LINK, re.VERBOSE | re.IGNORECASE)
_HOST = re.compile(r"(?:https?://)?(?:[^/?#]*@)?(?:www\.)?([^/?#:]*)")
_NAME = re.compile(
    rf"""
      (?P<link> {LINK} )
    | (?<![\w@$*/]) (?:@|/?[ur]/) (?P<handle> \w++ (?:[.@-]\w++)*+ ) (?![$*!|]++\w|\$) :?
    | (?<![^\W_]) : (?P<emoji> [a-z][\w-]++ ) : (?![^\W_])
    """,
    re.VERBOSE | re.IGNORECASE,
)
_HANDLE = re.compile(r"@\w++ ++$")
_SEGMENT = re.compile(r"[^/?&#=:@]++")
_WORD = regex.compile(r"\p{Lu}?\p{Ll}++|(?:\p{Lu}(?!\p{Ll}))++|\d++")
_SPEECH = re.compile(  # a headline speaks to its reader too: "foods that can kill you" is left out
    r"^(?:www |hey )?(?:you|ur|ty|you ?re) [a-z]|\bjestes(?:cie)? [a-z]"
    r"|(?:^(?:www )?(?:[a-z]+|(?:i|im|ill|we|go|gonna) [a-z ]+) (?:you|yourself)|[a-z] cie?)"
    r"(?: com| org| net| pl)?$"
    r"|\b(?:fuck off|shut up|zamknij (?:sie|morde|ryj)|(?:s|wy)pierdalaj|(?:pierdol|jeb) sie)\b"
)


def left_out(view: View) -> View:
    return view.edited(edit for name in _NAME.finditer(view.text) for edit in _edits(name))


def links_in(text: str) -> Iterator[re.Match[str]]:
    return _LINK.finditer(text)


def host_of(url: str) -> str:
    found = _HOST.match(url.lower())
    return found[1] if found else ""


def speaks(name: str) -> bool:
    """Is any part of it addressed to somebody?"""
    parts = (fold(" ".join(_WORD.findall(segment))) for segment in _SEGMENT.findall(name))
    return any(map(_SPEECH.search, parts))


def _edits(name: re.Match[str]) -> Iterator[Edit]:
    if _is_a_word(name):
        return
    text, (position, end) = name.string, name.span()
    gap = GAP
    for segment in _SEGMENT.finditer(text, position, end):
        if speaks(segment[0]):
            for word in _WORD.finditer(text, *segment.span()):
                yield Edit(position, word.start(), gap)
                position, gap = word.end(), " "
    if position < end:
        yield Edit(position, end, GAP)


def _is_a_word(name: re.Match[str]) -> bool:
    """`@sshole` is no handle, nor is the last word of `you are an @idiot`."""
    if not (word := name["handle"] or name["emoji"]):
        return False
    if name["emoji"]:
        return fold(word) in lexicon()
    if unmask(word) not in lexicon():
        return unmask(f"@{word}") in lexicon()
    text, (start, end) = name.string, name.span()
    before, after = text[max(0, start - 3) : start], text[end : end + 3]
    leads = not before.rpartition("\n")[2].strip() or _HANDLE.search(
        text, max(0, start - 40), start
    )
    addresses = bool(leads and after.strip(" .!?\n"))
    return not (addresses or name[0].endswith(":")) or unmask(f"@{word}") in lexicon()
