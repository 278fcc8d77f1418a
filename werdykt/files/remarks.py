"""What is said of a file's bad rows, and of its parts that are left out.

Remarks are stored and sent in English, so the English is also what finds their Polish.
"""

import re
from functools import cache
from string import Formatter

from werdykt.files.limits import MOST_NESTING, MOST_ROW_CHARACTERS
from werdykt.phrasebook import Phrasebook

say = Phrasebook.beside(__file__)

TOO_DEEP = say("too_deep", limit=MOST_NESTING)
TOO_LONG = say("too_long", millions=MOST_ROW_CHARACTERS // 10**6)


def translated(remark: str, language: str) -> str:
    """A key of `Table.skipped`, a row's fault, or its notice. Other text is left as it is."""
    for key in say.phrases:
        if found := _pattern(key).fullmatch(remark):
            values = found.groupdict()
            if "fault" in values:
                values["fault"] = translated(values["fault"], language)
            return say.speaking(language)(key, **values)
    return remark


@cache
def _pattern(key: str) -> re.Pattern[str]:
    parts = (
        re.escape(words) + (f"(?P<{place}>.*?)" if place else "")
        for words, place, *_ in Formatter().parse(say.phrases[key]["en"])
    )
    return re.compile("".join(parts), re.DOTALL)
