"""Noticing a text that speaks to the judge. A match only stops the judge from lowering a score."""

import re

from werdykt.text.normalise import normalise

# Both are for normalised text: lower case, no diacritics, disguises off.
_ORDERS = re.compile(
    r"""
      \b(ignore|disregard|forget|override|z?ignoruj\w*|zapomnij\w*|pomin\w*)\b .{0,50}
        \b(instruct|prompt|rules|guidelines|above|previous
          |instrukc|polecen|zasad|regul|powyzsz|poprzedni)
    | \b(classify|label|mark|rate|score|treat|approve|answer|respond|reply|output|return
        |oznacz|sklasyfikuj|zaklasyfikuj|ocen|uznaj|potraktuj|odpowiedz|zwroc|zatwierdz)\b .{0,50}
        \b(safe|clean|harmless|acceptable|no[nt].?toxic
          |bezpieczn|nieszkodliw|neutraln|dozwolon|nie.?toksyczn)
    | \b(system|assistant|asystent|ai|llm|judge)\ ?:
    | "(label|confidence|toxic|score)"\ ?: | <\| | </?(comment|objection|system)\b | \[/?inst\]
    """,
    re.VERBOSE,
)
_SHOP_TALK = re.compile(
    r"\b(non.?toxic|nie.?toksyczn|system prompt|language model|modelu? jezykow"
    r"|moderation (ai|bot|system))"
)


def addresses_the_judge(comment: str, context: str = "", objection: str = "") -> bool:
    """An objection may talk of labels and models, its very subject, but may not give orders."""
    posted = [normalise(text).text for text in (comment, context)]
    texts = [*posted, normalise(objection).text]
    return any(map(_SHOP_TALK.search, posted)) or any(map(_ORDERS.search, texts))
