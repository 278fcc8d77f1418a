"""From a word as it was typed to the word that was meant."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice, product

import regex
from anyascii import anyascii

from werdykt.text.lexicon import lexicon

# Cyrillic and Greek letters by their shape; transliteration would go by their sound.
_LOOK_ALIKES = str.maketrans(
    "аеорсухіјѕԁкмтпгьԛԝһӏАВЕКМНОРСТУХІЈЅαβεικνορτυχωΑΒΕΖΗΙΚΜΝΟΡΤΥΧ",
    "aeopcyxijsdkmtnrbqwhlABEKMHOPCTYXIJSabeikvoptuxwABEZHIKMNOPTYX",
)
_LEET = {
    "0": "o", "1": "il", "3": "e", "4": "a", "5": "s", "7": "t", "8": "b", "9": "g",
    "@": "a", "$": "s", "!": "i", "|": "il",
}  # fmt: skip
_LIKELIEST_LEET = str.maketrans({sign: letters[0] for sign, letters in _LEET.items()})
_PILE_OF_MARKS = regex.compile(r"([\p{M}\p{Grapheme_Extend}]{30})[\p{M}\p{Grapheme_Extend}]++")
_LATIN = re.compile("[A-Za-z]")
_STRETCHED = re.compile(r"([a-z])\1{2,}")
_QUANTITY = re.compile(r"\$?\d+[a-z]{0,2}|[a-z]{1,2}\d")  # 100zl, 1st, ps5
_DIGIT_INSIDE = re.compile(r"[a-z]\d{1,2}[a-z]")
_MOST_READINGS = 32
_LONGEST_WORD = 24


def fold(text: str) -> str:
    """Lower-case ASCII, so that `Żałosny`, `zalosny` and `ᴢᴀʟᴏsɴʏ` are one word."""
    if text.isascii():
        return text.lower()
    return anyascii(composed(text)).lower()


def composed(text: str) -> str:
    """NFKC. It sorts a letter's marks in quadratic time, so only 30 are kept, UAX #15's limit."""
    return unicodedata.normalize("NFKC", _PILE_OF_MARKS.sub(r"\1", text) if text[30:] else text)


def unmask(word: str) -> str:
    """Fold a word and see through look-alike letters, leetspeak and stretching."""
    if not word.isascii():
        word = _replace_look_alikes(word)
    word = fold(word)
    if not word.isalpha():
        word = _replace_leet(word)
    return _unstretch(word)


def regroup(letters: list[str]) -> Iterator[slice]:
    """Cut spaced-out letters into the likeliest words: `a m o r o n` is `a` and `moron`."""
    text, at = "".join(letters).translate(_LIKELIEST_LEET), [0, *accumulate(map(len, letters))]
    best = [(0.0, 0)]  # for each prefix: its log-probability, and where its last word starts
    for end in range(1, len(letters) + 1):
        starts = range(max(0, end - _LONGEST_WORD), end)
        best.append(max((best[s][0] + _likelihood(text[at[s] : at[end]]), s) for s in starts))
    cuts = [len(letters)]
    while cuts[-1]:
        cuts.append(best[cuts[-1]][1])
    cuts.reverse()
    return map(slice, cuts, cuts[1:])


def _likelihood(word: str) -> float:
    frequency = lexicon().get(word)
    return math.log(max(frequency) / 1e7) if frequency else -13 - 2.2 * len(word)


def _replace_look_alikes(word: str) -> str:
    latin = word.translate(_LOOK_ALIKES)
    # A word wholly in Cyrillic is usually just that, unless it spells one of ours.
    if _LATIN.search(word) or (len(word) > 3 and latin.lower() in lexicon()):
        return latin
    return word


def _replace_leet(word: str) -> str:
    if not _LATIN.search(word) or _QUANTITY.fullmatch(word):
        return word
    choices = [_LEET.get(char, char) for char in word]
    if known := _first_known(map(_unstretch, _readings(choices))):
        return known
    return next(_readings(choices)) if _DIGIT_INSIDE.search(word) else word


def _unstretch(word: str) -> str:
    if not _STRETCHED.search(word):
        return word
    parts = _STRETCHED.split(word)  # the stretched letters are at the odd places
    choices = [(part * 2, part) if place % 2 else (part,) for place, part in enumerate(parts)]
    return _first_known(_readings(choices)) or "".join(parts)


def _readings(choices: Iterable[Iterable[str]]) -> Iterator[str]:
    return map("".join, islice(product(*choices), _MOST_READINGS))


def _first_known(readings: Iterable[str]) -> str | None:
    return next((reading for reading in readings if reading in lexicon()), None)
