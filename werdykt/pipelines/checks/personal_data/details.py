"""A personal detail, and the text made ready for finding one."""

import re
from functools import cached_property
from typing import Literal, NamedTuple

import regex

Kind = Literal["phone", "email", "pesel", "bank_account", "card", "address"]

_INVISIBLE = regex.compile(r"[\p{Default_Ignorable_Code_Point}\p{M}]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
# `İ` is the one letter that `lower` would make longer.
_PLAIN = _FULL_WIDTH | str.maketrans(
    "ąćęłńóśźżĄĆĘŁŃÓŚŹŻİ’‐‑–—−\xa0\u2009\u202f", "acelnoszzACELNOSZZI'-----   "
)
_ONLY_LETTERS = bytes(code if code in b"abcdefghijklmnopqrstuvwxyz" else 32 for code in range(256))
# The number in a link to a chat is a phone's; the rest of that link is no matter.
_LINK = re.compile(
    r"(?<![\w@./-])(?!(?:https?://)?(?:wa\.me/|t\.me/\+|signal\.me/|api\.whatsapp\.com/))"
    r"(?:https?://|www\.|(?:[a-z0-9-]{1,63}\.){1,4}[a-z]{2,6}/)[^\s<>\"]+"
)
_ENGLISH = frozenset({"the", "of", "and", "was", "for", "this", "that", "you", "with", "in"})
_BLANK = "\0"


class Detail(NamedTuple):
    kind: Kind
    start: int
    end: int


class Text:
    """A text without invisible characters. Its spellings all have one length, and so one index."""

    def __init__(self, given: str) -> None:
        self._given = given
        self.cased = given if given.isascii() else _INVISIBLE.sub("", given).translate(_PLAIN)
        lower = self.cased.lower()
        self.lower = blanked(_LINK, lower) if "/" in lower or "www." in lower else lower
        """In lower case, and with links blanked out."""
        self.words = frozenset(
            self.lower.encode("ascii", "replace").translate(_ONLY_LETTERS).decode().split()
        )
        self.digits = sum(map(self.lower.count, "0123456789"))
        self.seems_english = not _ENGLISH.isdisjoint(self.words)

    def before(self, position: int, length: int) -> str:
        return self.lower[max(0, position - length) : position]

    def after(self, position: int, length: int) -> str:
        return self.lower[position : position + length]

    def as_given(self, detail: Detail) -> Detail:
        """The detail at its place in the text as it was given."""
        if len(self.cased) == len(self._given):
            return detail
        return Detail(detail.kind, self._places[detail.start], self._places[detail.end - 1] + 1)

    @cached_property
    def _places(self) -> list[int]:
        return [place for place, char in enumerate(self._given) if not _INVISIBLE.match(char)]


def blanked(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda match: _BLANK * len(match[0]), text)
