"""What kind of word this is, by a list. The tokeniser shatters most Polish abuse; this names it.

The network gets the kind beside each piece and decides what it means in context. Both languages
share the kinds, so what English raters taught about an insult carries over to a Polish one.
"""

import re
from collections import defaultdict
from enum import IntEnum, auto
from functools import lru_cache
from string import ascii_lowercase

from werdykt.text.lexicon import lexicon

_SECTION = re.compile(r"^\[(\w+)\]$", re.MULTILINE)
_COMMENT = re.compile("#.*")
_STARRED = re.compile(r"[a-z]\*")
_STARS = re.compile(r"\*+")
_ENDING = re.compile(
    r"(?:[aeiouy]|s|e[drsjm]|ers|ing?|[aeo]m|ami|ach|o?w|owi|ie|iem|ego|[iy](?:ch|mi?)|aj|[aiy][cl]"
    r"|[aiy]sz|[ao]n[aeiy])"
)
_NO_LETTER = re.compile(r"[^a-z*]")
_COMMON = 100  # in ten million words
_MOST_GAPS = 4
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
    STARRED = auto()  # in no list: a word that `unstarred` leaves as it is
    SCORN = auto()  # disparaging, but seldom removed: nonsense, bzdura


_ABUSIVE = {Kind.INSULT, Kind.SWEAR, Kind.CURSE, Kind.SLUR, Kind.FACTION, Kind.VILE}
_OFTEN_STARRED = _ABUSIVE | {Kind.JIBE, Kind.VIOLENCE, Kind.SEXUAL}
RUDE = _ABUSIVE | {Kind.STARRED}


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
        self._abusive: defaultdict[str, str] = defaultdict(str)  # by first letter, one a line
        for entry, kind in self._entries.items():
            if kind in _OFTEN_STARRED:
                self._abusive[entry.lstrip("*")[0]] += entry.lstrip("*") + "\n"
        self._recall = lru_cache(maxsize=20_000)(self._look_up)

    def of(self, word: str) -> Kind:
        return self._recall(word) if len(word) <= _LONGEST else self._look_up(word)

    def unstarred(self, word: str) -> str:
        """Stars stay only where an abusive word fits them: `sh*t`, but not `width*height`."""
        if not _STARRED.search(word):
            return word
        parts = _STARS.split(word)
        joined = "".join(parts)
        one_star = word.count("*") == 1 and len(joined) > 2
        if one_star and _is_common(joined) and self.of(joined) is Kind.PLAIN:
            return joined  # `sam*a`, for `sam` or `sama`
        if len(word) <= _LONGEST and len(parts) <= _MOST_GAPS + 1:
            guesses = [word.replace("*", letter) for letter in ascii_lowercase if one_star]
            if any(len(each) > 2 and self.of(each) in _ABUSIVE for each in (joined, *guesses)):
                return word
            if telling := [each for each in guesses if self.of(each) and each in lexicon()]:
                return telling[0]  # `k*ll`
            if self._fits(word):
                return word
        apart = all(len(part) < 2 or part in lexicon() for part in parts)
        return " ".join(parts).strip() if apart and joined not in lexicon() else joined

    def _fits(self, word: str) -> bool:
        """Does the word, or its stem, match an abusive entry?"""
        entries = self._abusive.get(word[0], "")
        if all(len(part) < 2 for part in _STARS.split(word)) and "***" not in word:
            # `s**t` or `a**b`: so little to go on that only a common word will do, star for letter.
            pattern = _NO_LETTER.sub("-", word).replace("*", "[a-z]")
            fitting = re.findall(rf"^({pattern})\*?$", entries, re.MULTILINE)
            return any(len(each) > 2 and _is_common(each) for each in fitting)
        stems = [word[:at] for at in range(3, len(word)) if _ENDING.fullmatch(word, at)]
        choices = "|".join([rf"{_loosely(word)}\*?", *(rf"{_loosely(stem)}\*" for stem in stems)])
        return re.search(f"^(?:{choices})$", entries, re.MULTILINE) is not None

    def _look_up(self, word: str) -> Kind:
        """The whole word decides, or else its longest beginning, or else a part."""
        if _STARRED.search(word):
            return Kind.STARRED
        beginnings = (f"{word[:length]}*" for length in range(min(len(word), _LONGEST), 1, -1))
        for entry in (word, *beginnings):
            if entry in self._entries:
                return self._entries[entry]
        return next((kind for part, kind in self._parts.items() if part in word), Kind.PLAIN)


def _is_common(word: str) -> bool:
    return max(lexicon().get(word, [0])) >= _COMMON


def _loosely(word: str) -> str:
    """A pattern for a starred word. People seldom count their stars."""
    return _STARS.sub(lambda stars: f"[a-z]{{1,{len(stars[0]) + 3}}}", _NO_LETTER.sub(".", word))
