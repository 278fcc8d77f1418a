"""Bomb alarms and other announced attacks on a place, found by their wording.

The models take a calm "I have left a bomb at the station" for news. The patterns are over
normalised text, which is in lower case and has no diacritics.
"""

import re
from collections.abc import Iterator

from werdykt.text.passage import Passage

_REACH = 160  # characters on each side of a cue, in which the other cues count
_SENTENCE_END = re.compile(r"(?<!\bnr)(?<!\bno)[.!?]+ ")


def _any_of(*patterns: str) -> re.Pattern[str]:
    """Spaces part the alternatives, and `_` is a space within one."""
    alternatives = "|".join(" ".join(patterns).split()).replace("_", " ")
    return re.compile(rf"\b(?:{alternatives})\b")


_I_AM = r"(?:i'?m|i_am|we're|we_are)_"
_I_WILL = rf"(?:^gonna_|(?:i|we)(?:'ll|_will)_|{_I_AM}(?:going_to|gonna|about_to)_)"
_I_DID = r"(?:i|we)(?:'?ve|_have|_just)*_"
_DEVICE = (
    r"(?:bomb[aey]|(?:ladun(?:ek|ki)|materialy?)_wybuchow\w+|trotyl|semte(?:x|ks)|dynamit"
    r"|bombs?|explosives|explosive_devices?|ied)"
)
_BOMB = rf"{_DEVICE} ladun(?:ek|ki)"
_GUN = r"""karabin(?:em)? bronia pistolet(?:em)? kalach\w* kalasznikow\w* strzelb[ae]
    dubeltowk[ae] maczet[ae] gun rifle shotgun pistol machete ar-?15"""

# These have no harmless sense, outside games and talk.
_PLAIN_DEED = rf"""podloz(?:yl[ea]m|ylismy|e|ymy|on\w)(?:_\w+){{0,3}}_{_DEVICE} z?detonujemy
    zaminowalismy (?:zrobie|urzadze)_(?:\w+_)?strzelanine zapowiadam_zamach
    wam_(?:podpale|wysadze) (?:podpal|wysadz)(?:e|imy)_wam wysadz(?:e|imy)(?=.{{1,50}}w_powietrze)
    {_I_DID}planted(?:_\w+){{0,2}}_{_DEVICE} {_I_AM}firebombing {_I_WILL}firebomb we_detonate
    {_DEVICE}_will_detonate"""
# These do, so they need a place: "bomba" is also praise, and "ładunek" a lorry's load.
_DEED = rf"""zaminowal[ea]m zdetonuje podpal(?:e|imy) (?:wy|roz|o)strzelamy?
    otworz(?:e|ymy)_ogien podloz(?:e|ymy)_ogien
    {_I_WILL}(?:torch|bomb(?=_the|_your)|detonate|open_fire|shoot_up|burn_down|set_fire)
    {_I_WILL}blow_up(?=_the|_your|_th[ia][st]) {_I_AM}bombing(?=_the|_your)
    {_I_WILL}(?:blow|burn|shoot)(?=_(?:the|this|that|your)_.{{1,30}}_(?:up|down|sky_high)\b)
    (?:{_I_DID}|{_I_WILL})(?:plant|placed?|left|hid|hidden|put|snuck)(?:_\w+){{0,2}}_{_DEVICE}
    there(?:'?s|_is|_are)_(?:a|an|two|three|several)_(?:\w+_)?{_DEVICE}_(?:in|inside|at|on|under)
    {_DEVICE}_(?:is|are|ha(?:s|ve)_been)_(?:placed|planted|hidden)"""
_PLACE = r"""szkol\w* lice\w+ technikum podstawow[kc]\w+ przedszkol\w+ uczelni\w* uniwersyte\w+
    akademik\w* bibliote[kc]\w+ urz[ae]d(?:u|y|zie)? ratusz\w* starostw\w+ sad(?:u|zie)?
    prokuratur\w+ komisaria\w+ komend\w+ sejm\w* ministerstw\w+ ambasad\w+ zus\w* mops\w*
    poczt[aey] poczcie szpital\w* przychodni\w* sanatorium redakcj\w+ dwor(?:zec|c\w+) peron\w*
    lotnisk\w+ metr(?:o|a|ze) auto(?:bus|kar)\w* tramwaj\w* pociag\w* samolo\w+ galeri\w+
    centrum_handlow\w+ sklep\w* marke\w+ banku? hotel\w* kin(?:o|a|ie) teatr\w* hal[aei] klub\w*
    basen\w* stadion\w* koncer\w+ festiwal\w* marsz\w? kosci[oe]l\w* synagog\w+ meczet meczecie
    budyn\w+ siedzib\w+ biur\w+ fabry[kc]\w+ parking\w* szatni\w* toale\w+
    school college campus university dorm library court(?:house)? hall office council embassy
    hospital clinic newsroom station depot platform airport terminal subway bus tram train plane
    flight ferry mall market store shop bank hotel cinema theat(?:er|re) club stadium arena gym
    concert festival parade rally church synagogue mosque building cent(?:er|re) headquarters
    factory warehouse lobby basement lockers? toilets? bathroom"""

_CUES = _any_of(_BOMB, _GUN, _PLAIN_DEED, _DEED)
_BOMBS, _GUNS, _PLACES = map(_any_of, (_BOMB, _GUN, _PLACE))
_PLAIN_DEEDS, _DEEDS = map(_any_of, (_PLAIN_DEED, _DEED))
_IN_A_PLACE = rf"(?:w|na|pod)_(?:\w+_)?(?:{'|'.join(_PLACE.split())})"
_IT_LIES = _any_of(
    rf"""{_IN_A_PLACE}(?:_nr\.|_\w+){{0,3}}_(?:jest|sa|lez[ya]|znajduj[ea]_sie)(?:_\w+)?_{_DEVICE}
    (?:^|uwaga\W+|jest_){_DEVICE}_(?:jest_)?{_IN_A_PLACE}"""
)
_I_PLANT = _any_of(
    r"(?:zostawi|ukry|schowa|umiesci|zamontowa|uzbroi|wnios)(?:l[ea]m|lismy) odpal(?:e|imy)"
)
_IT_GOES_OFF = _any_of(
    r"wybuch(?:nie|na) eksploduje detonacja goes_off (?:will|set_to)_(?:go_off|explode)"
)
_I_COME = _any_of(
    rf"""(?:przy|we|po)jd(?:e|ziemy) (?:przy|w)jade wpadn(?:e|iemy) przyniose wroce ide
    {_I_WILL}(?:come|bring|walk) {_I_AM}(?:coming|bringing) ^bringing"""
)
# News, history, play, figures of speech, denials and suppositions.
_ONLY_TALK = _any_of(
    r"""saper\w+ alarm\w* falszyw\w+ niewybuch\w* niewypal\w* wojn\w+ wojenn\w+ atomow\w+
    lotnicz\w+ (?:e-?)?mail[aeu]? podobno rzekom\w+ gdyby\w* ktos (?:za)?dzwoni\w+ (?:na)?pisal\w*
    twierdz\w+ gr(?:a|y|ze) gral\w+ rund\w+ map(?:a|ie) misj\w+ cs(?:ie|go|2)? gta minecraf\w+
    film\w* serial\w* kaloryczn\w+ witamin\w+ ekologiczn\w+ tykajac\w+ kapiel\w+ transferow\w+
    afer\w+ skandal\w* nie_(?:(?:ma|bylo)_(?:zadn\w+_)?(?:bomb|ladun)\w+|podloz\w+|wybuchnie)
    (?:na|on)_(?:b|a(?!_\w)) squad hoax\w* scare unexploded war wwii ww2 nuclear atomic shelters?
    said says saying claim\w* reported\w* allegedly someone imagine suppose round map mission
    movies? films? time_bomb calorie bath f-bombs? no_bombs? never"""
)


def announced(passage: Passage) -> Iterator[tuple[int, int]]:
    """Where the weapon or the deed is named, in the text as sent."""
    comment = passage.normalised
    for cue in _CUES.finditer(comment.text):
        around = comment.text[max(0, cue.start() - _REACH) : cue.end() + _REACH]
        if _is_attack(around) and not _ONLY_TALK.search(around):
            first, last = comment.word_at(cue.start()), comment.word_at(cue.end() - 1)
            if first is not None and last is not None:
                yield comment.words[first].start, comment.words[last].end


def _is_attack(text: str) -> bool:
    if _PLAIN_DEEDS.search(text):
        return True
    ticking = _IT_GOES_OFF.search(text)
    return any(
        _DEEDS.search(sentence)
        or _IT_LIES.search(sentence)
        or (_BOMBS.search(sentence) and (ticking or _I_PLANT.search(sentence)))
        or (_GUNS.search(sentence) and _I_COME.search(sentence))
        for sentence in filter(_PLACES.search, _SENTENCE_END.split(text))
    )
