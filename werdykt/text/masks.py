"""Swearing with its middle left out: `k...a`, `wyp---aj`, `f***`."""

import regex

from werdykt.text.lexicon import lexicon
from werdykt.text.spelling import fold

MASK = "\N{ASTERISK OPERATOR}"  # nobody types it, and it folds to a plain star

_GAP = regex.compile(r"\b(?<!['’])(\p{L}{1,7}+)([.…]{2,}+|…|[-_]{2,}+|\*++)(\p{L}*+)")
_OFTEN_MASKED = regex.compile(
    "(?:[suwz]|na|od|po|prze|roz|wy|za)?(?:chuj|dup|gown|huj|jeb|kurw|kutas|pierd|pizd)"
    "|(?:bull|mother)?(?:bitch|cunt|fuck|shit)"
)
_ALSO_WORDS = frozenset(
    {"u", "w", "z", "na", "od", "po", "wy", "za", "go", "je", "pod", "nad", "pie"}
    | {"bit", "bull", "mother"}
)


def mark_masks(text: str) -> str:
    """The text at the same length, with `MASK` wherever signs stand for a swear word's letters."""
    return _GAP.sub(_marked, text)


def _marked(match: regex.Match[str]) -> str:
    head, gap, tail = match.groups()
    return head + MASK * len(gap) + tail if _is_masked(fold(head), fold(tail)) else match[0]


def _is_masked(head: str, tail: str) -> bool:
    """In `po...tem` the dots are only a pause."""
    if head in _ALSO_WORDS and (not tail or tail in lexicon()):
        return False
    begun = _OFTEN_MASKED.fullmatch(head, partial=True)
    return begun is not None and begun.partial
