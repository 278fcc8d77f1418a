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
_BEGUN = regex.compile(
    "(?:[suwz]|na|od|po|prze|roz|wy|za)?(?:chu|gow|hu|jeb?|kur|pier|pi?z)|ch|ku|sku|spie|wypie"
    "|kuta|(?:bull|mother)?(?:bitc|cun|fuc?|shi?)|motherf|bulls"
)
_LEAD_IN = regex.compile(
    r"\b(?:(?:ty|o|no|ta|ten|co za) [ck]|(?:do|w|z) d|[a-z]+(?:ania|enia|aj|uj) d|(?:to|jest|jak) g"
    r"|(?:the|a|go|to|you) f|(?:of|holy|oh|eat) s|(?:you|a) [bc])$"
)
_AFTER_A_NAME = regex.compile(
    r"(?<=\b(?:[Pp]an(?:i|a|u|em|ią)?|Mrs?\.?|Ms\.?|[Dd]r\.?) (?:\p{Lu}\p{Ll}{1,20} )?)"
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
    trails_off = not tail and gap[0] != "*" and not _breaks_off_a_swear_word(match)
    if trails_off or _is_an_initial(match) or not _is_masked(fold(head), fold(tail)):
        return match[0]
    return head + MASK * len(gap) + tail


def _is_an_initial(match: regex.Match[str]) -> bool:
    """`Pani Anna K***` hides a surname."""
    head, _, tail = match.groups()
    initial = len(head) == 1 and head.isupper() and not tail
    return initial and _AFTER_A_NAME.match(match.string, match.start()) is not None


def _breaks_off_a_swear_word(match: regex.Match[str]) -> bool:
    """`wypier...` and `what the f...` do; `Analiza K...` and `prze...` are only cut short."""
    head = fold(match[1])
    if _BEGUN.fullmatch(head):
        return True
    before = fold(match.string[max(0, match.start() - 20) : match.start()])
    return _LEAD_IN.search(f"{before}{head}") is not None


def _is_masked(head: str, tail: str) -> bool:
    """In `po...tem` the dots are only a pause."""
    if head in _ALSO_WORDS and (not tail or tail in lexicon()):
        return False
    begun = _OFTEN_MASKED.fullmatch(head, partial=True)
    return begun is not None and begun.partial
