"""Plain text for a model to read, with a map from each word back to the original."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import regex

from werdykt.text.masks import MASK, mark_masks
from werdykt.text.spelling import fold, regroup, unmask
from werdykt.turns import give_way

_INVISIBLE = r"[[\p{M}\p{Default_Ignorable_Code_Point}\p{Cf}\p{Cc}]--\s]"
_LETTER = r"[[\p{Alphabetic}\p{Nd}]--\p{Default_Ignorable_Code_Point}--\p{M}]"
_LONE = rf"[[{_LETTER}@$]--\d]{_INVISIBLE}*+(?!['’]?{_LETTER})"
_EMOJI = r"[\p{Extended_Pictographic}\p{Regional_Indicator}--[©®™‼⁉]]"
_PIECE = regex.compile(
    rf"""
      (?P<spaced> (?P<letter>{_LONE}) (?: [\s._*/+~-]{{1,3}} (?P<letter>{_LONE}) ){{2,}}+ )
    | (?P<word>   [@$]{{0,3}} {_LETTER} (?: {_LETTER}++ | {_INVISIBLE}++ | {MASK}++
                                          | (?:[*@$!|\#]{{1,6}}+|['’]) (?={_LETTER}) )*+ \$*+ )
    | (?P<emoji>  {_EMOJI} [{_EMOJI}{_INVISIBLE}\p{{Emoji_Modifier}}]*+ )
    | (?P<space>  \s++ )
    | {_INVISIBLE}++
    | (?P<mark>   . ) (?P=mark)*+
    """,
    regex.VERBOSE | regex.V1 | regex.DOTALL,
)
_HIDDEN = regex.compile(_INVISIBLE, regex.V1)
_PICTURE = regex.compile(_EMOJI, regex.V1)
_QUOTES = frozenset("„“”«»‟")


class Word(NamedTuple):
    """A word, or a run of emoji: where it stands in the original, and how it reads."""

    start: int
    end: int
    form: str


@dataclass(frozen=True)
class Normalised:
    text: str
    words: list[Word]
    positions: list[int]  # where each word starts in `text`

    def word_at(self, position: int) -> int | None:
        """Which word holds this character of `text`; None for spaces and punctuation."""
        index = bisect_right(self.positions, position) - 1
        inside = index >= 0 and position < self.positions[index] + len(self.words[index].form)
        return index if inside else None

    def respelt(self, spelling: Callable[[str], str]) -> "Normalised":
        """The same words in other forms, which `spelling` is asked for in order."""
        parts: list[str] = []
        words, positions, read, growth = [], [], 0, 0
        for word, position in zip(self.words, self.positions, strict=True):
            form = spelling(word.form)
            parts += [self.text[read:position], form]
            words.append(word._replace(form=form))
            positions.append(position + growth)
            read, growth = position + len(word.form), growth + len(form) - len(word.form)
        return Normalised("".join([*parts, self.text[read:]]), words, positions)


def normalise(original: str) -> Normalised:
    """Reduce a comment to lower-case ASCII and emoji, with its disguises taken off."""
    parts: list[str] = []
    words, positions, length = [], [], 0
    for number, piece in enumerate(_pieces(original), 1):
        if number % 500 == 0:
            give_way()
        form = piece.form if isinstance(piece, Word) else piece
        if not form or (form == " " and (not parts or parts[-1] == " ")):
            continue
        if isinstance(piece, Word):
            words.append(piece)
            positions.append(length)
        parts.append(form)
        length += len(form)
    return Normalised("".join(parts).rstrip(), words, positions)


def is_emoji(char: str) -> bool:
    return _PICTURE.fullmatch(char) is not None


def _pieces(original: str) -> Iterator[Word | str]:
    # Left to itself, `regex` lets the GIL go at every word, and waits to get it back.
    for match in _PIECE.finditer(mark_masks(original), concurrent=False):
        typed = match[0]
        match match.lastgroup:
            case "word":
                yield Word(*match.span(), unmask(_visible(typed)))
            case "space":
                yield " "
            case "mark":
                yield '"' if typed[0] in _QUOTES else fold(typed[:3])
            case "emoji":
                yield Word(*match.span(), "".join(dict.fromkeys(_PICTURE.findall(typed))))
            case "spaced":
                yield from _spaced_words(match)


def _spaced_words(match: regex.Match[str]) -> Iterator[Word | str]:
    letters = [_visible(letter) for letter in match.captures("letter")]
    starts, ends = match.starts("letter"), match.ends("letter")
    for group in regroup([fold(letter) for letter in letters]):
        if group.start:
            yield " "
        yield Word(starts[group.start], ends[group.stop - 1], unmask("".join(letters[group])))


def _visible(typed: str) -> str:
    return typed if typed.isascii() and typed.isprintable() else _HIDDEN.sub("", typed)
