"""What a cell or a column holds, whatever it is called."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, Literal

from werdykt.files.records import is_blank
from werdykt.text.markup.characters import repaired
from werdykt.text.view import View

Kind = Literal["blank", "figure", "code", "words", "sentence"]
"""A figure is a number, an amount or a date. A code is a link, an id, a flag or a structure."""

_JUDGED_VALUES = 1_000
_JUDGED_CHARACTERS = 200
_SAMPLE_CHARACTERS = 80
_MOST_CATEGORIES = 3
_UNIT = (
    r"zł|pln|eur|usd|gbp|chf|tys|mln|szt|k|komentarz[ey]?|comments?|t|z|utc|am|pm"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    r"|sty|lut|kwi|maj|cze|lip|sie|wrz|paź|lis|gru)(?= \d)"
)
_FIGURE = re.compile(rf"(?!\+1$)(?=.*\d)(?:[\d\s.,:/()%$€£+\-−]|{_UNIT})+", re.IGNORECASE)
_CODE = re.compile(
    r"(?:https?://|www\.|/)\S+|\S+@\S+\.\w+|(?=.*\d.*\d)[\w-]+|[\[{]\s*(?:[\[{\"].*|[\]}])"
    r"|true|false|yes|no|tak|nie|prawda|fałsz|null|none|nan|n/a|brak|-",
    re.IGNORECASE,
)


def kind_of(value: Any) -> Kind:
    if is_blank(value):
        return "blank"
    if not isinstance(value, str):
        return "code" if isinstance(value, bool | list | dict) else "figure"
    text = value.strip()[:_JUDGED_CHARACTERS]
    if _FIGURE.fullmatch(text):
        return "figure"
    if _CODE.fullmatch(text):
        return "code"
    return "sentence" if len(text.split()) >= 3 else "words"


class Contents:
    """The first values of a column that are not blank."""

    def __init__(self, values: Iterable[Any] = ()) -> None:
        self.sample = ""
        """The start of the first, on one line."""
        self.kinds = Counter[Kind]()
        self._count = 0
        self._distinct: set[str] = set()
        for value in values:
            self.add(value)

    def add(self, value: Any) -> None:
        if self._count >= _JUDGED_VALUES or is_blank(value):
            return
        self._count += 1
        self.kinds[kind_of(value)] += 1
        if len(self._distinct) <= _MOST_CATEGORIES:
            self.sample = self.sample or excerpt(str(value))
            self._distinct.add(str(value)[:_JUDGED_CHARACTERS])

    @property
    def texts(self) -> int:
        return self.kinds["words"] + self.kinds["sentence"]

    @property
    def is_text(self) -> bool:
        """Many a comment is only a number or a link, but no thread repeats three words alone."""
        categories = len(self._distinct) <= _MOST_CATEGORIES < self._count / 2
        return 5 * self.texts > self._count and (self.is_prose or not categories)

    @property
    def is_prose(self) -> bool:
        return 5 * self.kinds["sentence"] > self._count

    @property
    def is_figures(self) -> bool:
        return 2 * self.kinds["figure"] > self._count


def excerpt(text: str) -> str:
    line = " ".join(repaired(View.of(text.strip()[:_JUDGED_CHARACTERS])).text.split())
    return line if len(line) <= _SAMPLE_CHARACTERS else f"{line[: _SAMPLE_CHARACTERS - 1]}…"
