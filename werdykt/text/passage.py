"""A text made ready to be read."""

from dataclasses import dataclass
from typing import Self

from werdykt.text.language import detect_language
from werdykt.text.normalise import Normalised, normalise


@dataclass(frozen=True)
class Passage:
    text: str
    language: str | None
    normalised: Normalised

    @classmethod
    def of(cls, text: str, language: str | None = None) -> Self:
        normalised = normalise(text)
        return cls(text, language or detect_language(text, normalised), normalised)

    def undisguised(self) -> str:
        """The text as typed, for a model that knows capitals, but with disguised words plain."""
        parts, position = [], 0
        for start, end, form in self.normalised.words:
            if self.text[start:end].lower() != form:
                parts += [self.text[position:start], form]
                position = end
        return "".join([*parts, self.text[position:]])
