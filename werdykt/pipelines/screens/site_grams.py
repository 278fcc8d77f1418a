"""The pieces of a comment that a site model weighs. Each is a hash, so a model holds no text."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, pairwise
from zlib import crc32

from werdykt.text.markup.names import host_of, links_in
from werdykt.text.passage import Passage
from werdykt.text.view import Edit

_PLACEHOLDER = re.compile(
    r"(?:\{(?:USERNAME|URL)\}:?|\[(?:surname|pseudonym|address|(?:phone)?number)\])\s*"
)
_GRAM_LENGTHS = (3, 4, 5)
_OF_A_HOST = 0xFFFF_FFFF  # keeps its n-grams apart from those of words
_SHORTEST_STEM = 4
# Each ending, without diacritics, and what the stem has in its place. Cutting off any last letters
# instead would make one word of "kartoflak" and "kartofle".
_ENDINGS = dict.fromkeys((
    "s", "es", "'s", "ed", "ing", "er", "ers", "ish",
    "a", "e", "i", "o", "u", "y", "ie", "em", "iem", "om", "ow", "owi", "owie", "ach", "ami",
    "ego", "emu", "ej", "ym", "ymi", "ych",
), "") | {
    "ek": "k", "cy": "k", "ce": "k", "ec": "c", "iec": "c", "el": "l",
    "ci": "t", "cie": "t", "rze": "r", "rzy": "r", "dzie": "d",
}  # fmt: skip
_ENDING_LENGTHS = sorted({len(ending) for ending in _ENDINGS})


def without_placeholders(passage: Passage) -> Passage:
    """An anonymised export has them in place of names, and maybe more often in rejected comments.

    Live comments never do, so a site model neither learns nor weighs them.
    """
    edits = [Edit(*found.span(), "") for found in _PLACEHOLDER.finditer(passage.prose.text)]
    if not edits:
        return passage
    rest = passage.part(passage.prose.edited(edits), passage.language)
    return replace(rest, visible=passage.visible)


def grams_by_word(passage: Passage) -> list[list[int]]:
    """For each word: itself, its character n-grams, and the pair that it ends."""
    forms = [word.form.encode() for word in passage.normalised.words]
    return [_grams(before, form) for before, form in pairwise([b"", *forms])]


def hosts(passage: Passage) -> list[int]:
    """The n-grams of where its links lead. The screen never sees that, and it tells spam."""
    names = (host_of(link[0]).encode() for link in links_in(passage.visible.text))
    return [gram ^ _OF_A_HOST for name in names for gram in _grams(b"", name)]


def distinct(by_word: Iterable[Iterable[int]]) -> set[int]:
    """A piece counts once, so that repeating a word neither hides nor inflates anything."""
    return set(chain.from_iterable(by_word))


def stems(form: str) -> list[int]:
    """A word, and what it may be an inflection of. Two forms of one word share a stem."""
    cut = [form[:-n] + _ENDINGS[form[-n:]] for n in _ENDING_LENGTHS if form[-n:] in _ENDINGS]
    return [crc32(stem.encode()) for stem in (form, *cut) if len(stem) >= _SHORTEST_STEM]


def _grams(before: bytes, form: bytes) -> list[int]:
    word = b"<%b>" % form
    parts = [word[at : at + n] for n in _GRAM_LENGTHS for at in range(len(word) - n + 1)]
    return list(map(crc32, [word, before + word, *parts]))
