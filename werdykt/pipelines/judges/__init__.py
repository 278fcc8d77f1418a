"""A judge is an LLM that reads the comments which pass the gate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from werdykt.pipelines.judges.answers import Answer
from werdykt.verdict import Tongue, Usage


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


@dataclass(frozen=True)
class Trust:
    """The judge's weight against the screen's, from 0 to 1."""

    usual: float = 1
    polish: float = 1

    def in_language(self, language: str | None) -> float:
        return self.polish if language == "pl" else self.usual


class JudgeError(Exception):
    """No usable answer. The message is ours and safe to log: it never repeats the comment."""

    def __init__(self, code: str, message: str, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.retry_after = retry_after  # None if trying again would not help


class Judge(Protocol):
    def consider(
        self, referrals: Sequence[Referral], deadline: float | None
    ) -> list[Judgement | JudgeError]:
        """One outcome a referral, in order, within `deadline` seconds."""
        ...

    def check(self) -> None:
        """Raise `JudgeError`, with the remedy, unless the judge can be used now."""
        ...
