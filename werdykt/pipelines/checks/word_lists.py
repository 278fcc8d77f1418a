"""A site's block and allow lists: whole words, any case, accents respected.

An entry is a word or a phrase, a stem (`kasyn*`), a domain (`example.com`) or anything with
symbols (`a$$`). It may name a rule: `kasyn* => spam`.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import NamedTuple

import regex

from werdykt.text.spelling import composed

_ARROW = "=>"
_SHORTEST_STEM = 3

_UNSEEN = r"\p{Default_Ignorable_Code_Point}\p{Emoji_Modifier}"
_INVISIBLE = regex.compile(rf"[{_UNSEEN}]")
_DISGUISED_DOTS = ("[.]", "(.)", " . ")
_TOKEN = regex.compile(
    rf"\w[\w\p{{Cf}}{_UNSEEN}]*+|(?<=\w)\L<dots>(?=\w)|\s[\s{_UNSEEN}]*+"
    rf"|(?:\p{{Regional_Indicator}}{{2}}|.)[{_UNSEEN}]*+",
    dots=_DISGUISED_DOTS,
)
_WORD = regex.compile(r"[\w\p{Extended_Pictographic}]")
_LETTER = regex.compile(r"\w")
_AFTER_LETTER = regex.compile(r"(?<=\w)")

# Punctuation only parts an entry's words, so `e-mail` matches "e mail". Symbols must be there.
_PUNCTUATION = r"[\s\p{P}`´--[\w*#@%&§]]"
_BETWEEN_WORDS = regex.compile(
    rf"({_WORD.pattern}|(?<=\w)\*(?!\w)){_PUNCTUATION}++(?={_WORD.pattern})", regex.V1
)
_STRAY = rf"[{_PUNCTUATION}--[\p{{Ps}}\p{{Pe}}--„‚]]"
_AROUND_WORDS = regex.compile(rf"^{_STRAY}+|{_STRAY}+$", regex.V1)
_STEM = regex.compile(r"(?<=\w)\*(?![\w*])")
_LOOSE_STAR = regex.compile(r"(?<![\w*])\*(?![\w*])|(?<!\S)\*+(?=\w)")
_LINK = regex.compile(
    r"(?:https?://)?(?:(?:www|\*)?\.(?=[\w-]+\.))?"
    r"(?P<link>(?:[\w-]+\.)+\p{L}{2,}(?P<path>/\S+?)??)(?:/\*?)?"
    r"|\*?(?P<link>\.\p{L}{2,})"
)
# A capital after the dot starts a sentence: "see example.com.It is free".
_DOMAIN_GOES_ON = regex.compile(r"(?:-[\w-]{1,63})?\.(?!\p{Lu}\p{Ll})\w")
_DOMAIN_BEGAN_EARLIER = regex.compile(r"(?<=\w-)")

# Steps that are no token. Tokens are folded to lower case, so none can be taken for these.
_NEXT_WORD, _ANY_SPACE, _ANY_ENDING = "NEXT WORD", "ANY SPACE", "ANY ENDING"
_Steps = tuple[str, ...]


class Match(NamedTuple):
    start: int
    end: int
    rule: str | None
    is_link: bool = False


class _Entry(NamedTuple):
    rule: str | None
    not_after: regex.Pattern[str] | None
    not_before: regex.Pattern[str] | None
    is_link: bool = False

    def fits(self, text: str, start: int, end: int) -> bool:
        """Whether this is all of the word or the domain, and not a part of a longer one."""
        return not (self.not_after and self.not_after.match(text, start)) and not (
            self.not_before and self.not_before.match(text, end)
        )


class WordList:
    """Follows a text's tokens through a set of entries, so their number costs nothing.

    A stored list must load even if an entry has a `fault`. `*idiot*` then means the plain word,
    as it did when it was stored, and an entry with no word in it is left out.
    """

    def __init__(self, entries: Iterable[str]) -> None:
        self._entries: dict[_Steps, list[_Entry]] = {}
        for given in dict.fromkeys(entries):
            if line := given if fault(given) is None else _salvaged(given):
                steps, entry = _read(line)
                self._entries.setdefault(steps, []).append(entry)
        self._begun = {steps[: n + 1] for steps in self._entries for n in range(len(steps))}
        steps_taken = {steps[-1] for steps in self._begun}
        self._stems = {s.removesuffix(_ANY_ENDING) for s in steps_taken if s.endswith(_ANY_ENDING)}
        self._stem_lengths = sorted({len(stem) for stem in self._stems})

    def find(self, text: str) -> list[Match]:
        """Every match, in the order of the text. They may overlap."""
        if not self._entries:
            return []
        tokens = _Tokens(text)
        matches = dict.fromkeys(
            Match(start, end, entry.rule, entry.is_link)
            for first, spelling in enumerate(tokens.spellings)
            for step in self._steps_over(spelling)
            if (step,) in self._begun
            for steps, after in self._follow(tokens, (step,), first + 1)
            for entry in self._entries.get(steps, ())
            if entry.fits(text, start := tokens.starts[first], end := tokens.starts[after])
        )
        return list(matches)

    def _steps_over(self, spelling: str) -> list[str]:
        """The token itself, and each stem that it begins with."""
        steps = [spelling]
        for length in self._stem_lengths:
            if length > len(spelling):
                break
            if spelling[:length] in self._stems:
                steps.append(spelling[:length] + _ANY_ENDING)
        return steps

    def _follow(self, tokens: "_Tokens", steps: _Steps, at: int) -> Iterator[tuple[_Steps, int]]:
        """Each beginning of an entry that goes on from these steps, with the token after it."""
        ways = [(steps, at)]
        while ways:
            steps, at = ways.pop()
            yield steps, at
            if at == len(tokens.spellings):
                continue
            spelling = tokens.spellings[at]
            moves = [(step, at + 1) for step in self._steps_over(spelling)]
            moves.append((_ANY_SPACE, at + (spelling == " ")))
            if (*steps, _NEXT_WORD) in self._begun:
                moves.append((_NEXT_WORD, tokens.next_word(at)))
            ways += [((*steps, step), to) for step, to in moves if (*steps, step) in self._begun]


class _Tokens:
    """A text cut, with nothing left over, into words, emoji, spaces and single signs."""

    def __init__(self, text: str) -> None:
        self._typed: list[str] = _TOKEN.findall(text)
        self.spellings = [_spelling(token) for token in self._typed]

    @cached_property
    def starts(self) -> list[int]:
        return [0, *accumulate(map(len, self._typed))]

    @cached_property
    def _words(self) -> list[int]:
        words = (index for index, token in enumerate(self._typed) if _WORD.match(token))
        return [*words, len(self._typed)]

    def next_word(self, at: int) -> int:
        return self._words[bisect_left(self._words, at)]


@lru_cache(maxsize=8)
def word_list(entries: tuple[str, ...]) -> WordList:
    return WordList(entries)


def rule_of(entry: str) -> str | None:
    """`spam` for `kasyn* => spam`. Whether the policy has such a rule is not checked."""
    return _visible(entry.partition(_ARROW)[2]) or None


def fault(entry: str) -> str | None:
    """Why an entry cannot match, or would match nearly everything, and what to write instead."""
    phrase = _phrase(entry)
    if _ARROW in entry and not (phrase and rule_of(entry) and entry.count(_ARROW) == 1):
        return 'Put the words before one "=>" and a rule after it, as in "kasyn* => spam".'
    if not phrase:
        return "It has no visible characters. Type a word, or remove the entry."
    if len(phrase) == 1 and _AROUND_WORDS.match(phrase):
        return "One punctuation mark would match nearly every comment. Add the words round it."
    if "*" not in phrase or _LINK.fullmatch(phrase):
        return None
    if _LOOSE_STAR.search(phrase):
        return 'A star can stand only for the end of a word. Put it after letters, as in "kasyn*".'
    letters = max(len(_LETTER.findall(part)) for part in phrase.split())
    if _STEM.search(phrase) and letters < _SHORTEST_STEM:
        return (
            "So short a stem would match nearly every comment. "
            f"Put at least {_SHORTEST_STEM} letters before the star."
        )
    return None


def _salvaged(entry: str) -> str | None:
    words = " ".join(entry.replace("*", " ").split())
    return words if len(words) > 1 and fault(words) is None else None


def _read(line: str) -> tuple[_Steps, _Entry]:
    phrase, rule = _phrase(line), rule_of(line)
    if link := _LINK.fullmatch(phrase):
        steps = tuple(_Tokens(link["link"]).spellings)
        goes_on = None if link["path"] else _DOMAIN_GOES_ON
        return steps, _Entry(rule, _DOMAIN_BEGAN_EARLIER, goes_on, is_link=True)
    # `idiot!` means the word, but `:D` and `k...` do not mean a letter.
    if len(bare := _AROUND_WORDS.sub("", phrase)) >= _SHORTEST_STEM and _WORD.search(bare):
        phrase = bare
    # Symbols in a word end where it ends: `a$$` is not in "a$$et". `$$$` is in "$$$100".
    spelt = _LETTER.search(phrase) is not None
    return tuple(_steps(phrase)), _Entry(
        rule,
        _AFTER_LETTER if spelt and not _WORD.match(phrase) else None,
        _LETTER if spelt and not _WORD.match(phrase[-1]) else None,
    )


def _steps(phrase: str) -> Iterator[str]:
    phrase = _BETWEEN_WORDS.sub(r"\1 ", phrase)
    tokens = list(_TOKEN.finditer(phrase))
    for previous, token in zip([None, *tokens], tokens, strict=False):
        if token[0].isspace():
            if not _WORD.match(phrase, token.end()):
                yield _ANY_SPACE
        elif _WORD.match(token[0]):
            if previous and (previous[0].isspace() or _WORD.match(previous[0])):
                yield _NEXT_WORD
            yield _spelling(token[0]) + (_ANY_ENDING if _STEM.match(phrase, token.end()) else "")
        elif not _STEM.match(phrase, token.start()):
            yield _spelling(token[0])


def _phrase(entry: str) -> str:
    return _visible(entry.partition(_ARROW)[0]).lower()


def _visible(typed: str) -> str:
    return " ".join(_INVISIBLE.sub("", typed).split())


def _spelling(token: str) -> str:
    if token.isalnum() and token.isascii():
        return token.lower()
    if token in _DISGUISED_DOTS:
        return "."
    if token[0].isspace():
        return " "
    return composed(_INVISIBLE.sub("", token)).casefold()
