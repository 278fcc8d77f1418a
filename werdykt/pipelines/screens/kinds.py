"""What kind of word this is, by a list. The tokeniser shatters most Polish abuse; this names it.

The network gets the kind beside each piece and decides what it means in context. Both languages
share the kinds, so what English raters taught about an insult carries over to a Polish one.
"""

import re
from enum import IntEnum, auto
from functools import lru_cache

_SECTION = re.compile(r"^\[(\w+)\]$", re.MULTILINE)
_COMMENT = re.compile("#.*")
_STARRED = re.compile(r"[a-z]\*")
_LONGEST = 24  # of an entry, and of a word that may take up room in the cache


class Kind(IntEnum):
    PLAIN = 0
    GROUP = auto()  # a neutral name of a protected group
    INSULT = auto()
    JIBE = auto()  # an ordinary word that can insult: pig, burak
    SWEAR = auto()
    CURSE = auto()  # swearing at someone
    SLUR = auto()
    FACTION = auto()  # a contemptuous name for a party, a trade or a club
    VIOLENCE = auto()
    SEXUAL = auto()
    VILE = auto()  # loathing, or a likeness to vermin
    STARRED = auto()  # in no list: nobody st*rs out an innocent word
    SCORN = auto()  # disparaging, but seldom removed: nonsense, bzdura


class Kinds:
    """A list of `[kind]` sections. An entry is a whole `word`, a `beginning*` or a `*part*`."""

    def __init__(self, listing: str) -> None:
        _, *sections = _SECTION.split(_COMMENT.sub("", listing))
        self._entries = {
            entry: Kind[name.upper()]
            for name, entries in zip(sections[::2], sections[1::2], strict=True)
            for entry in entries.split()
        }
        self._parts = {e.strip("*"): kind for e, kind in self._entries.items() if e[0] == "*"}
        self._recall = lru_cache(maxsize=20_000)(self._look_up)

    def of(self, word: str) -> Kind:
        return self._recall(word) if len(word) <= _LONGEST else self._look_up(word)

    def _look_up(self, word: str) -> Kind:
        """The whole word decides, or else its longest beginning, or else a part."""
        if _STARRED.search(word):
            return Kind.STARRED
        beginnings = (f"{word[:length]}*" for length in range(min(len(word), _LONGEST), 1, -1))
        for entry in (word, *beginnings):
            if entry in self._entries:
                return self._entries[entry]
        return next((kind for part, kind in self._parts.items() if part in word), Kind.PLAIN)
