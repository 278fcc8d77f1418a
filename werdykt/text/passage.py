"""A text made ready to be read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from werdykt.text.language import detect_language
from werdykt.text.markup import render
from werdykt.text.normalise import Normalised, Word, normalise
from werdykt.text.view import View
from werdykt.verdict import Excerpt, Format, Span


@dataclass(frozen=True)
class Passage:
    text: str
    """The comment as sent, or the part of it that is read alone."""
    sent: str
    """The whole comment, in which words and spans are placed."""
    language: str | None
    visible: View
    """All that a reader could see or click, with quotes, code and links' targets. For checks."""
    prose: View
    """What the author answers for: no links, handles, programs or other people's words."""
    normalised: Normalised
    """The prose, for a model. Its words are placed in the text as sent."""
    cuts: Sequence[Word]
    """The same words, placed in the prose."""
    asides: Sequence[View] = ()
    """Quotes, and remarks inside code or tags."""
    reply: View | None = None
    """The author's own words, if the prose also holds quotes that they endorse."""
    deep: bool = False
    """It is under a deep analysis, so every model reads all of it."""

    @classmethod
    def of(cls, text: str, language: str | None = None, markup: Format = "auto") -> Self:
        visible, prose, asides, reply = render(text, markup)
        passage = cls._reading(text, prose, language)
        return replace(passage, text=text, visible=visible, asides=asides, reply=reply)

    @classmethod
    def _reading(cls, sent: str, prose: View, language: str | None) -> Self:
        normalised = normalise(prose.text)
        language, cuts = language or detect_language(prose.text, normalised), normalised.words
        if prose.text != sent:
            words = [Word(*prose.place(start, end), form) for start, end, form in cuts]
            normalised = replace(normalised, words=words)
        return cls(prose.text, sent, language, prose, prose, normalised, cuts)

    def part(self, prose: View, language: str | None = None) -> Self:
        """Some of the same text, to be read alone."""
        return replace(self._reading(self.sent, prose, language), deep=self.deep)

    def without(self, spans: Iterable[Span]) -> Self:
        cut = {at for span in spans for at in range(span.start, span.end)}.__contains__
        rest = self.part(self.prose.without(cut), self.language)
        return replace(rest, reply=self.reply and self.reply.without(cut))

    def shown(self, span: Span | Excerpt) -> str:
        """A span's words as a reader sees them."""
        return self.visible.first_run(range(span.start, span.end)) or span.text

    def undisguised(self) -> str:
        """The prose as typed, for a model that knows capitals, but with disguised words plain."""
        text, parts, position = self.prose.text, [], 0
        for start, end, form in self.cuts:
            if text[start:end].lower() != form:
                parts += [text[position:start], form]
                position = end
        return "".join([*parts, text[position:]])
