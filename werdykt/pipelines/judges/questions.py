"""From a referral to what an LLM is sent, and from its reply to a judgement."""

import hashlib
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self, TypeVar

from pydantic import ValidationError

from werdykt import prompts
from werdykt.pipelines.judges import JudgeError, Judgement, Referral
from werdykt.pipelines.judges.answers import Answer, DeepAnswer
from werdykt.pipelines.judges.tampering import addresses_the_judge
from werdykt.verdict import Usage

ANSWER_TOKENS = 700
CHAT_TEMPLATE_TOKENS = 100
_FENCES = 300  # bytes for the tags, and for the request to repair an answer
_LEAST_ROOM = 100

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Reply:
    text: str
    model: str
    usage: Usage


@dataclass(frozen=True)
class Question:
    system: str
    user: str
    schema: type[Answer]
    prompt: str
    partial: bool
    addressed: bool

    @classmethod
    def about(cls, referral: Referral, site_rules: str, room: int) -> Self:
        """A question of at most `room` tokens.

        Others' text may take a token for each byte. Our own plain English takes under half that.
        """
        prompt = prompts.DEEP if referral.deep else prompts.USUAL
        system = prompts.instructions(prompt, referral.tongue, site_rules)
        room -= len(system.encode()) - len(prompts.wording(prompt)) // 2 + _FENCES
        if room < _LEAST_ROOM:
            raise JudgeError(
                "judge_cut_off",
                "The instructions leave no room for a comment. Shorten WERDYKT_SITE_RULES, or "
                "give the judge a larger context: another model, or WERDYKT_JUDGE_CONTEXT.",
            )
        context, objection = (
            _excerpt(t or "", room // 6) for t in (referral.context, referral.objection)
        )
        room -= len((context + objection).encode())
        comment = _excerpt(referral.text, room, referral.focus)
        return cls(
            system=system,
            user=prompts.fenced(context=context, objection=objection, comment=comment),
            schema=DeepAnswer if referral.deep else Answer,
            prompt=prompt,
            partial=comment != referral.text,
            addressed=addresses_the_judge(comment, context, objection),
        )

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(f"{self.system}\0{self.user}".encode()).hexdigest()

    @property
    def messages(self) -> list[dict[str, str]]:
        return [{"role": "system", "content": self.system}, {"role": "user", "content": self.user}]

    @property
    def usual_tokens(self) -> int:
        """An estimate, for its cost."""
        return len(self.system + self.user) // 3

    def again(self) -> Self:
        return replace(self, user=f"{self.user}\n{prompts.wording(prompts.REPAIR)}")

    def judgement(self, reply: Reply) -> Judgement:
        start, end = reply.text.find("{"), reply.text.rfind("}")  # past any Markdown fence
        try:
            answer = self.schema.model_validate_json(reply.text[start : end + 1])
        except ValidationError:
            raise JudgeError("judge_invalid", "The answer was not in the required form.") from None
        return Judgement(
            answer, reply.model, self.prompt, reply.usage, self.partial, self.addressed
        )


class LanguageModel(Protocol):
    """A vendor's client. Whatever goes wrong comes out as `JudgeError`."""

    def room(self, timeout: float) -> int:
        """The tokens that a question may take."""
        ...

    def ask(self, question: Question, timeout: float) -> Reply: ...

    def estimate(self, question: Question) -> float | None:
        """What it would cost, in dollars. None if that is not known."""
        ...

    def check(self) -> None: ...


def billed_once(
    questions: Iterable[Key], outcomes: Mapping[Key, Judgement | JudgeError]
) -> Iterator[Judgement | JudgeError]:
    """Each question's outcome. Identical questions share one, and only the first shows its cost."""
    billed = set()
    for question in questions:
        outcome = outcomes[question]
        if question in billed and isinstance(outcome, Judgement):
            outcome = replace(outcome, usage=Usage())
        billed.add(question)
        yield outcome


def _excerpt(text: str, size: int, focus: int = 0) -> str:
    """At most `size` bytes of the text, around the character at `focus`."""
    data = text.encode(errors="replace")
    start = max(0, min(len(text[:focus].encode()) - size // 2, len(data) - size))
    return data[start : start + size].decode(errors="ignore")
