"""Whether a reply stands behind what it quotes, and whether a quote is genuine."""

import re
from collections.abc import Iterable
from itertools import pairwise

from werdykt.text.spelling import fold

# All of these are for folded text.
_ATTRIBUTION = re.compile(
    r"^ *+(?:\S{1,40}+ ){0,2}(?:wrote|said|says|writes|pisze|(?:napisal|powiedzial)[a()/]{0,3}) ?:",
    re.MULTILINE,
)
_OBJECTION = re.compile(
    r"\b(?:report|flagg|rules|insult|rude|abus|offens|uncalled|unaccept|apolog|disagree|please"
    r"|stop|name.calling|zglos|zglasz|regulamin|wyzw|wyzyw|obraz|obelg|chams|przepros|prosze"
    r"|przesta|przesad|kultur|but\b|ale (?:nie|bez|po co|to nie)\b)"
)
_AGREEMENT = re.compile(
    r"""
      \+\ ?1 | \b(?:
        agreed? | amen | seconded | ditto | qft | facts
      | (?:well|nicely)\ (?:said|put) | spot\ on | (?:so|very|how|all|s|is)\ true | nailed\ it
      | (?:re|s|is|are|damn)\ right | second\ (?:this|that) | my\ thoughts | same\ here
      | (?:not|\w+n'?t|cannot)\ (?:have\ )?(?:agree\ more|(?:said|put|say)\ it\ better)
      | what\ (?:he|she|they)\ said | so\ much\ this | hear,?\ hear
      | racj[aei] | zgadzam | zgoda | popieram | podpisuje | potwierdzam | otoz\ to
      | (?:swieta|sama|cala|szczera|to)\ prawda | swiete\ slowa | nic\ dodac | w\ punkt | sedno
      | (?:dobrze|pieknie|trafnie)\ (?:powiedziane|napisane|ujete) | tak\ jest | brawo
      | (?:tez|rowniez)\ tak | tak\ samo\ (?:mysle|uwazam) | lepiej\ bym | nie\ da\ sie\ ukryc
    )\b
    | (?:^|[.,!])\W{0,5}+ (?:no\ )? (?:
        (?:exactly|precisely|absolutely|indeed|dokladnie|slusznie)\b
      | (?:this|true|yes|yep|yeah|tak|prawda)\ *+(?:[.,!^]|$)
    )
    """,
    re.VERBOSE,
)
_NEGATION = re.compile(r"\b(?:not|never|nie|(?:do|does|is|are|ca|wo)n'?t|cannot)\b")
_DENIED = re.compile(rf"{_NEGATION.pattern}[\w ]{{0,20}}$")
_WORD = re.compile(r"[a-z\d']+")
_ELLIPSIS = re.compile(r"\.{3}|\n")
_NEXT_TO_NOTHING = 3  # words


def endorses(reply: str) -> bool:
    """It agrees, or it adds next to nothing."""
    said = _said(reply)
    if _OBJECTION.search(said):
        return False
    agreements = (match.start() for match in _AGREEMENT.finditer(said))
    if any(not _DENIED.search(said, max(0, at - 30), at) for at in agreements):
        return True
    words = len(_WORD.findall(said))
    asks = words > 1 and said.endswith("?")
    return words <= _NEXT_TO_NOTHING and not (asks or _NEGATION.search(said))


def found_in(source: str, quotes: Iterable[str]) -> list[bool]:
    """For each quote: has the source its words, in order? It may skip some with an ellipsis."""
    words = _WORD.findall(fold(source))
    known = {*words, *pairwise(words)}
    parts = ([_WORD.findall(part) for part in _ELLIPSIS.split(_said(quote))] for quote in quotes)
    return [
        any(quote) and all(known.issuperset([*part, *pairwise(part)]) for part in quote)
        for quote in parts
    ]


def _said(text: str) -> str:
    """Emoji are dropped, since folding would spell out their names."""
    return _ATTRIBUTION.sub("", fold(re.sub(r"[^\w\s!-~’…]", " ", text))).strip()
