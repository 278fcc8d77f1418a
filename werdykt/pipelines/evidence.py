"""What is known about one comment, gathered as it goes down the cascade."""

from dataclasses import dataclass
from typing import Self

from werdykt.phrasebook import Phrasebook
from werdykt.pipelines.judges import Finding, JudgeError
from werdykt.pipelines.screens import Reading
from werdykt.text.passage import Passage
from werdykt.verdict import MOST_CHARACTERS, Comment, Notice, Tongue

PHRASES = Phrasebook.beside(__file__)
_GLANCE = 1000  # characters that tell the language of a comment too long to read


@dataclass
class Evidence:
    comment: Comment
    passage: Passage
    say: Phrasebook  # in the language of the explanation
    error: Notice | None = None
    reading: Reading | None = None
    gate: str | None = None
    outcome: Finding | JudgeError | None = None

    @classmethod
    def open(cls, comment: Comment, explain_in: Tongue | None) -> Self:
        too_long = len(comment.text) > MOST_CHARACTERS
        passage = Passage.of(comment.text[:_GLANCE] if too_long else comment.text, comment.language)
        evidence = cls(comment, passage, PHRASES.speaking(explain_in or passage.language))
        # Some single characters spell out as whole sentences.
        if too_long or len(passage.normalised.text) > 2 * MOST_CHARACTERS:
            evidence.error = evidence.say.notice(
                "too_long", length=len(comment.text), limit=MOST_CHARACTERS
            )
        return evidence

    @property
    def readable(self) -> bool:
        return self.error is None and bool(self.passage.normalised.text)
