"""Street addresses that the text gives as somebody's home."""

import re
from collections.abc import Iterator

from werdykt.pipelines.checks.personal_data.cues import FIRST_NAME, any_of, last_cue
from werdykt.pipelines.checks.personal_data.details import Detail, Text

_PL_STREETS = "ul ulica ulicy ulice al aleja alei aleje alejach os osiedle osiedlu pl plac placu"
_EN_STREETS = """
    street st road rd avenue ave lane ln drive dr boulevard blvd court ct close crescent cres way
    place pl terrace grove gardens square circle highway hwy parkway trail row mews hill walk loop
"""
_PL_STREET, _EN_STREET = any_of(_PL_STREETS), any_of(_EN_STREETS)
_STREET_WORDS = frozenset(f"{_PL_STREETS} {_EN_STREETS}".split())
_MEASURE = any_of(
    """
    lat* rok* r miesi* tygod* dni godz* minut* min km kilometr* metr* m2 zl tys* osob* razy pietr*
    years? months? weeks? days? hours? minutes? mins? miles? blocks? feet doors houses times
    lanes? stor(?:e?y|ies) bedrooms? acres?
    """
)
_LITTLE_WORD = any_of(
    """
    i a w z o u na do od po za to juz ponad okolo prawie jest sa sie nie ze przez jakies tylko
    the of on in at to from down up and or is my his her by per
    """
)
_HOUSE = rf"[0-9]{{1,4}}[a-z]?\b(?![.,:][0-9]|-[a-z]| ?%| {_MEASURE})"
_FLAT = r"(?: ?/ ?|,? (?:m|lok|mieszkani[ae])\.? ?)[0-9]{1,3}\b"
_APARTMENT = r"\.?,? (?:apt|apartment|flat)\.? ?#?[0-9]{1,4}[a-z]?\b"
_PL_NAME = rf"(?:[0-9]{{1,2}}(?:-?go)? )?(?:(?!{_LITTLE_WORD})[a-z-]{{1,24}}+\.? ){{1,4}}?"
_EN_NAME = (
    r"(?:w\.? )?"  # West, though in Polish it is a little word
    rf"(?:(?!{_LITTLE_WORD})(?:[a-z'-]{{1,24}}+|[0-9]{{1,3}}(?:st|nd|rd|th))\.? ){{1,3}}"
)
_ADDRESS = re.compile(
    rf"""(?<![\w$.-])(?<![0-9],)(?:
      (?: (?P<street>{_PL_STREET}\.?)\ ?(?P<name>(?-x:{_PL_NAME}))
        | (?<=\bw\ )(?P<village>(?:(?!{_LITTLE_WORD})[a-z]++\ ){{1,2}})
        | (?P<bare>[a-z]{{4,24}}+)(?:(?<=[aiy])|(?<=ej)|(?<=ego))\  # "ulica" is often left out
      ) (?:nr\ |pod\ numerem\ )? (?-x:{_HOUSE}(?P<flat>{_FLAT})?)
    | (?-x:{_HOUSE}(?:,| on)? (?P<english>{_EN_NAME}){_EN_STREET}(?P<apartment>{_APARTMENT})?)
    )""",
    re.VERBOSE,
)
_STREET_ENDING = re.compile(r"(?:ej|ego|icza|owa|ska|cka|na)\b")
_LEADS_TO_STREET = re.compile(
    r"(?:\b(?:(?:na|przy)(?: [a-z]+)?|spod|to|adres\w*|mieszka\w*)|[,.:(-])\s*$|^$"
)
_LEADS_TO_HOUSE = re.compile(r"(?:\b(?:at|is)|[,:])\s*$")
_SENTENCE_BREAK = re.compile(r"(?<=[a-z]{4})[.!?]+\s")  # shorter words may be abbreviations
_YEAR = re.compile(r"\b(?:19|20)[0-9]{2}$")
_WORD_FOLLOWS = re.compile(r" (?!(?:gm|gmina|pow|kolo|pod|obok|we|in)\b)[a-z]{2}")

_HOME = any_of(
    """
    (?:za)?mieszka(?:m|sz|my|cie|ja|l[ay]?|lego|lej|jac*|c)? zam zameldowan* zamieszkania
    (?:jego|jej|ich|moj|twoj)*_(?:adres*|dom|domu|domem|mieszkani*|chat[aye])
    adres*(?=_(?:domow*|prywatn*|pan[ai]|*ego|*ej)\\b)
    (?:domow|prywatn)*_adres* w_domu sasiad*
    (?:odwiedz|znajdzie|zastanie|spotka)*_(?:go|ja|mnie) (?:wprowadzi|przeprowadzi)*
    (?:lives|living)(?=_(?:at|in|on|t?here|with|alone|just|right|over)\\b) (?:s?he|who)_lives
    resides? residing residence (?:i|we|you|they|both|parents|family)_(?:\\w+_)?live
    (?:my|his|her|their|your|s)_(?:new_)?(?:address|house|home|place|flat|apartment) home_address
    (?:find|visit|catch)_(?:him|her|me) pay_(?:him|her|them) neighbou?r
    """
)
_ELSEWHERE = any_of(
    """
    sklep* biur* urz[ae]d* firm* siedzib* restauracj* kawiarni* pizzeri* piekarni* pub(?:ie)? klub*
    hotel* galeri* centrum_handlow* szkol* przedszkol* szpital* przychodni* aptek* gabinet* salon*
    warsztat* serwis* kancelari* muzeum teatr* kin[oa] bibliotek* kosci[oe]l* parafi* stacj*
    poczt[ay] koncert* spotkani* zbiork* wystaw* protest* kultury polecam prac[auy]* przyjmuje obok
    kolo niedaleko naprzeciw* blisko poblizu okolic* shop* store office* business company firm
    restaurant cafe bakery club gym mall school college hospital clinic church museum theat(?:re|er)
    library station hall cent(?:re|er) venue concert meeting event works? working near nearby
    opposite next_to across_from
    bar(?:ze|u)? (?:and|but)_(?:the|there)
    """
)
_TIE = re.compile(f"(?P<home>{_HOME})|(?P<elsewhere>{_ELSEWHERE})")
_HOME_AFTER = re.compile(
    any_of(
        """
        (?:tam|tu|tutaj)_(?:\\w+_)?mieszka(?:m|ja|sz)? to_(?:jego|jej|moj|ich)_(?:adres|dom)
        where_(?:\\w+_){1,3}lives? lives?_there s_(?:his|her|my|their)_(?:house|home|address)
        is_(?:his|her|my|their)_(?:house|home|address)
        """
    )
)
_NAMED = re.compile(rf"{FIRST_NAME}\.? (?:[a-z-]++ )?[a-z-]++(?:[,:\n]| -| of)\s*+$")
_IN_HONOUR_OF = re.compile(any_of("im imienia sw"))
# The homes of heads of government, and those of people long dead, are public.
_OFFICIAL = re.compile("downing st|pennsylvania ave|sussex dr")
_LONG_AGO = re.compile(r"\b1[5-9][0-9]{2}\b(?! [a-z]+ (?:st|ave|r[do]))|\bwieku\b|\bcentury\b")


def find_addresses(text: Text) -> Iterator[Detail]:
    if not text.digits or (text.seems_english and _STREET_WORDS.isdisjoint(text.words)):
        return
    for match in _ADDRESS.finditer(text.lower):
        if _is_address(text, match) and _is_a_home(text, match):
            yield Detail("address", *match.span())


def _is_address(text: Text, match: re.Match[str]) -> bool:
    """Words and a number are an address only if written as one: not "2 cars that drive"."""
    part = next(part for part in ("english", "name", "village", "bare") if match[part])
    capital = not text.cased[slice(*match.span(part))].islower()
    before = text.before(match.start(), 30)
    if part == "english":
        return bool(capital or _LEADS_TO_HOUSE.search(before)) and not _OFFICIAL.search(match[0])
    if _YEAR.search(match[0]) or (text.seems_english and part != "name"):
        return False
    if part == "village":
        return capital and "mieszka" in before and not _WORD_FOLLOWS.match(text.lower, match.end())
    like_a_street = bool(capital or match["flat"] or _STREET_ENDING.search(match[part]))
    if part == "name":
        return like_a_street or match["street"] in ("ul", "ul.")
    return like_a_street and bool(_LEADS_TO_STREET.search(before) or (capital and match["flat"]))


def _is_a_home(text: Text, match: re.Match[str]) -> bool:
    before, after = text.before(match.start(), 80), text.after(match.end(), 60)
    if _LONG_AGO.search(before[-40:] + after[:20]):
        return False
    sentence = _SENTENCE_BREAK.split(before)[-1]
    # "I know where you live. 12 Elm Street." leans on the sentence before; "…had a fire" does not.
    stands_alone = len(sentence.split()) <= 2 and not _WORD_FOLLOWS.match(after)
    if tie := last_cue(_TIE, before if stands_alone else sentence):
        return tie == "home"
    named = _NAMED.search(before) and not _IN_HONOUR_OF.search(before)
    return bool(named or match["apartment"] or _HOME_AFTER.search(after))
