"""A judge is an LLM that reads the comments which pass the gate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from werdykt.pipelines.judges.answers import Answer
from werdykt.verdict import Tongue, Usage

# Their makers' lists of languages leave Polish out. Polish models trained from them say so by name.
_WITHOUT_POLISH = re.compile(r"(?<![a-z])llama[-_ ]?v?[234](?!\d)|tinyllama|smollm", re.IGNORECASE)
_TAUGHT_POLISH = re.compile(r"bielik|pllum|polish", re.IGNORECASE)


@dataclass(frozen=True)
class Referral:
    """A comment put before a judge."""

    text: str
    tongue: Tongue = "en"
    context: str | None = None
    objection: str | None = None
    deep: bool = False
    focus: int = 0  # where the worst words are, in case the judge cannot read it all
    remember: bool = True  # may the answer be cached?


@dataclass(frozen=True)
class Judgement:
    """A judge's well-formed answer, not yet checked against the comment."""

    answer: Answer
    model: str
    prompt: str
    usage: Usage
    partial: bool = False  # it read only part of the comment
    addressed: bool = False  # what it read seems to give it orders


class JudgeError(Exception):
    """No usable answer. The message is ours and safe to log: it never repeats the comment."""

    def __init__(self, code: str, message: str, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.retry_after = retry_after  # None if trying again would not help


@dataclass(frozen=True)
class Trust:
    """The judge's weight against the screen's, from 0 to 1."""

    usual: float = 1
    polish: float | None = None  # None is as usual, unless the model is known not to speak it

    def of(self, outcome: Judgement | JudgeError | None, language: str | None) -> float:
        if language != "pl" or not isinstance(outcome, Judgement):
            return self.usual
        if self.polish is not None:
            return self.polish
        return 0 if lacks_polish(outcome.model) else self.usual


def lacks_polish(model: str) -> bool:
    return bool(_WITHOUT_POLISH.search(model)) and not _TAUGHT_POLISH.search(model)


class Judge(Protocol):
    def consider(
        self, referrals: Sequence[Referral], deadline: float | None
    ) -> list[Judgement | JudgeError]:
        """One outcome a referral, in order, within `deadline` seconds.

        A deadline means that somebody waits, so such calls go ahead of those without one.
        """
        ...

    def check(self) -> None:
        """Raise `JudgeError`, with the remedy, unless the judge can be used now."""
        ...
