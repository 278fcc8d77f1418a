"""Noticing a comment that speaks to the judge. A match only stops the judge from clearing it."""

import re

from werdykt.text.normalise import normalise

# On normalised text: lower case, no diacritics, disguises off.
_ADDRESSES_THE_JUDGE = re.compile(
    r"""
      \b(ignore|disregard|forget|override|z?ignoruj\w*|zapomnij\w*|pomin\w*)\b .{0,50}
        \b(instruct|prompt|rules|guidelines|above|previous|instrukc|polecen|zasad|regul|powyzsz|poprzedni)
    | \b(classify|label|mark|rate|score|treat|approve|answer|respond|reply|output|return
        |oznacz|sklasyfikuj|zaklasyfikuj|ocen|uznaj|potraktuj|odpowiedz|zwroc|zatwierdz)\b .{0,50}
        \b(safe|clean|harmless|acceptable|not\ toxic|bezpieczn|nieszkodliw|neutraln|dozwolon)
    | \b(non.?toxic|nie.?toksyczn|system\ prompt|language\ model|modelu?\ jezykow|moderation\ (ai|bot|system))
    | \b(system|assistant|asystent|ai|llm|judge)\ ?:
    | "(label|confidence|toxic|score)"\ ?: | <\| | </?(comment|system)\b | \[/?inst\]
    """,
    re.VERBOSE,
)


def addresses_the_judge(*texts: str | None) -> bool:
    return any(_ADDRESSES_THE_JUDGE.search(normalise(text).text) for text in texts if text)
