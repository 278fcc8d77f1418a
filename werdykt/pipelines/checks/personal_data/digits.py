"""Runs of digits, however they are spaced or spelled."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from werdykt.pipelines.checks.personal_data.details import Text, blanked

_COUNTING = (
    (range(20), "zero jeden dwa trzy cztery piec szesc siedem osiem dziewiec dziesiec jedenascie "
     "dwanascie trzynascie czternascie pietnascie szesnascie siedemnascie osiemnascie "
     "dziewietnascie"),
    (range(20, 100, 10), "dwadziescia trzydziesci czterdziesci piecdziesiat szescdziesiat "
     "siedemdziesiat osiemdziesiat dziewiecdziesiat"),
    (range(100, 1000, 100), "sto dwiescie trzysta czterysta piecset szescset siedemset osiemset "
     "dziewiecset"),
    (range(20), "oh one two three four five six seven eight nine ten eleven twelve thirteen "
     "fourteen fifteen sixteen seventeen eighteen nineteen"),
    (range(20, 100, 10), "twenty thirty forty fifty sixty seventy eighty ninety"),
)  # fmt: skip
_VALUES = {
    word: str(value)
    for values, words in _COUNTING
    for value, word in zip(values, words.split(), strict=True)
}
_NUMBER_WORDS = frozenset(_VALUES)
_TIMES = {"double": 2, "triple": 3}
_LOOK_ALIKES = str.maketrans("oil", "011")
_FEWEST_DIGITS = 7

_GROUP = (
    rf"(?:(?!oh\W*[0-9])(?:(?:double|triple) )?(?:o?[0-9][0-9oil]*+|{'|'.join(_VALUES)})"
    r"(?![a-z0-9]))"
)
_GAP = r"(?:(?!\. )[ \t._/()*•|~-]{1,3}| \. |(?<=[a-z]), ?)"
# Digits that go on from letters or signs are a code's, a handle's or a price's.
_START = r"(?:(?<![\w$£€#@])(?<![0-9][.,])|(?<=\btel)|(?<=\bnr)|(?<=\bpesel))"
_RUN = re.compile(rf"{_START}(?:\(?\+ ?|\()?{_GROUP}(?:{_GAP}{_GROUP})*+")
_GROUPS = re.compile(_GROUP)

_DAY, _MONTH, _YEAR = "(?:[0-2]?[0-9]|3[01])", "(?:0?[0-9]|1[0-2])", "(?:19|20)[0-9][0-9]"
_HOUR, _BYTE = "(?:[01]?[0-9]|2[0-4])", "(?:1?[0-9]?[0-9]|2[0-5][0-9])"
_DATE_OR_THE_LIKE = re.compile(
    rf"""(?<![0-9+])(?<![0-9][.-])
    (?: {_DAY}([./-]){_DAY}\1{_YEAR} | {_YEAR}([./-]){_MONTH}\2{_DAY} | {_YEAR}\ ?-\ ?{_YEAR}
      | {_HOUR}[.:][0-5][0-9]\ ?-\ ?{_HOUR}[.:][0-5][0-9] | {_HOUR}(?::[0-5][0-9]){{1,2}}
      | {_BYTE}(?:\.{_BYTE}){{3}}
    )(?![.-]?[0-9])""",
    re.VERBOSE,
)


class Group(NamedTuple):
    start: int
    end: int
    digits: str
    spelled: bool


class Number(NamedTuple):
    start: int
    end: int
    digits: str
    shape: tuple[int, ...]  # how many digits each group has
    spelled: bool

    @classmethod
    def of(cls, groups: Sequence[Group]) -> "Number":
        digits = [group.digits for group in groups]
        spelled = any(group.spelled for group in groups)
        return cls(
            groups[0].start, groups[-1].end, "".join(digits), tuple(map(len, digits)), spelled
        )


def runs(text: Text) -> Iterator[list[Group]]:
    """Groups of digits that follow one another. The first takes in a leading `+` or bracket."""
    if text.digits < _FEWEST_DIGITS - 2 and len(text.words & _NUMBER_WORDS) < 2:
        return
    lower = blanked(_DATE_OR_THE_LIKE, text.lower)
    for run in _RUN.finditer(lower):
        if len(run[0]) < _FEWEST_DIGITS:
            continue
        groups = [_group(match) for match in _GROUPS.finditer(lower, *run.span())]
        groups[0] = groups[0]._replace(start=run.start())
        yield _summed(groups)


def _group(match: re.Match[str]) -> Group:
    times, _, typed = match[0].rpartition(" ")
    digits = _VALUES.get(typed) or typed.translate(_LOOK_ALIKES)
    return Group(*match.span(), digits * _TIMES.get(times, 1), spelled=typed in _VALUES)


def _summed(groups: list[Group]) -> list[Group]:
    """`sześćset dwanaście` is 612. Where that leaves too few for a phone, it is 600 and 12."""
    summed = groups[:1]
    for group in groups[1:]:
        last, places = summed[-1], len(group.digits)
        is_round = last.digits.endswith("0" * places) and int(last.digits[-3:]) >= 20
        if last.spelled and group.spelled and is_round and int(group.digits):
            summed[-1] = last._replace(end=group.end, digits=last.digits[:-places] + group.digits)
        else:
            summed.append(group)
    return summed if sum(len(group.digits) for group in summed) >= 9 else groups
