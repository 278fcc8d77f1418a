"""What the cascade finds out about one comment, and weighing it into a score."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from werdykt.phrasebook import Phrasebook
from werdykt.pipelines.judges import JudgeError, Judgement
from werdykt.pipelines.judges.answers import Answer, DeepAnswer
from werdykt.pipelines.judges.grounding import Original
from werdykt.pipelines.odds import blend
from werdykt.pipelines.reasons import EXCUSES, TARGETS, likeliest
from werdykt.pipelines.screens import Reading
from werdykt.pipelines.spans import as_sent, merged
from werdykt.text.markup import render
from werdykt.text.markup.quotes import found_in
from werdykt.text.passage import Passage
from werdykt.text.view import View
from werdykt.turns import give_way
from werdykt.verdict import (
    MOST_CHARACTERS,
    Comment,
    Disagreement,
    Models,
    Notice,
    Opinion,
    Reasoning,
    Tongue,
    Verdict,
)

PHRASES = Phrasebook.beside(__file__)
_GLANCE = 1000  # characters that tell the language of a comment too long to read
# Chinese takes three Latin letters a character, but some single signs spell out as sentences.
_MOST_LETTERS = 4 * MOST_CHARACTERS
_IRONIC = 0.5
_SURE = 0.8


@dataclass
class Aside:
    """Quotes, and remarks inside code or tags. They are read, but are no part of the score."""

    passage: Passage  # its words, and so the reading's spans, are placed in the text as sent
    in_context: bool  # the comment that this one answers does say so
    reading: Reading | None = None


class Screened(NamedTuple):
    """All that is kept of a comment's evidence while it waits for the judge: a passage is large."""

    readings: list[Reading | None]
    gate: str | None


@dataclass
class Evidence:
    comment: Comment
    passage: Passage
    say: Phrasebook  # in the language of the explanation
    error: Notice | None = None
    reading: Reading | None = None
    asides: list[Aside] = field(default_factory=list)
    gate: str | None = None
    outcome: Judgement | JudgeError | None = None

    @classmethod
    def open(cls, comment: Comment, explain_in: Tongue | None, deep: bool = False) -> Self:
        give_way()
        too_long = len(comment.text) > MOST_CHARACTERS
        text = comment.text[:_GLANCE] if too_long else comment.text
        passage = replace(Passage.of(text, comment.language, comment.format), deep=deep)
        asides = [] if too_long else _asides(comment, passage)
        read = [passage, *(aside.passage for aside in asides)]
        evidence = cls(
            comment, passage, PHRASES.speaking(explain_in or passage.language), asides=asides
        )
        letters, length = sum(len(each.normalised.text) for each in read), len(comment.text)
        if too_long or letters > _MOST_LETTERS:
            limit = MOST_CHARACTERS if too_long else length * _MOST_LETTERS // letters
            evidence.error = evidence.say.notice("too_long", length=length, limit=limit)
        return evidence

    @property
    def to_screen(self) -> list["Evidence | Aside"]:
        return [self, *self.asides]

    @property
    def screened(self) -> Screened:
        return Screened([part.reading for part in self.to_screen], self.gate)

    def resume(self, screened: Screened, outcome: Judgement | JudgeError) -> None:
        for part, reading in zip(self.to_screen, screened.readings, strict=True):
            part.reading = reading
        self.gate, self.outcome = screened.gate, outcome

    @property
    def readable(self) -> bool:
        """Not empty; a lone link has no words to read, but the policy still applies to it."""
        passage = self.passage
        return self.error is None and bool(
            passage.normalised.text or passage.prose.text != passage.text
        )


def _asides(comment: Comment, passage: Passage) -> list[Aside]:
    """At most two, however many quotes there are: what the context bears out, and the rest."""
    if not passage.asides:
        return []
    context = render((comment.context or "")[:MOST_CHARACTERS], comment.format)
    source = View.joined([context.prose, *context.asides]).text
    found = found_in(source, (view.text for view in passage.asides))
    asides = []
    for in_context in (True, False):
        views = (v for v, each in zip(passage.asides, found, strict=True) if each == in_context)
        asides.append(Aside(passage.part(View.joined(views), comment.language), in_context))
    return [aside for aside in asides if aside.passage.normalised.words]


def weigh(evidence: Evidence, trust: float) -> Verdict:
    """The scores and highlights. The comment is held until a policy has been applied to them."""
    comment = evidence.comment
    verdict = Verdict(
        id=comment.id,
        ref=comment.ref,
        text=comment.text,
        language=evidence.passage.language,
        action="hold",
        error=evidence.error,
        gate=evidence.say.notice(evidence.gate) if evidence.gate else None,
    )
    if evidence.reading is None:
        return verdict
    return _with_opinion(_with_reading(verdict, evidence.reading), evidence, trust)


def flatly_disagree(verdict: Verdict) -> bool:
    if verdict.opinion is None or not verdict.opinion.trust or verdict.screen_score is None:
        return False
    low, high = sorted((verdict.screen_score, verdict.opinion.score))
    return high >= _SURE and low <= round(1 - _SURE, 2)


def _with_reading(verdict: Verdict, reading: Reading) -> Verdict:
    estimate = reading.disagreement
    return verdict.but(
        score=round(reading.score, 4),
        screen_score=round(reading.score, 4),
        categories=reading.categories,
        signals=reading.signals,
        spans=list(reading.spans),
        ironic=None if reading.irony is None else reading.irony >= _IRONIC,
        target=likeliest(TARGETS, reading.reasons),
        excuse=likeliest(EXCUSES, reading.reasons),
        disagreement=None if estimate is None else Disagreement(estimate=estimate),
        models=Models(
            screen=reading.model, second_reader=reading.second_reader, site=reading.site_model
        ),
    )


def _with_opinion(verdict: Verdict, evidence: Evidence, trust: float) -> Verdict:
    """The judge's word is added as far as it is trusted, and borne out by the comment."""
    outcome, say = evidence.outcome, evidence.say
    if outcome is None or verdict.score is None:
        return verdict
    if isinstance(outcome, JudgeError):
        return verdict.but(
            warnings=[Notice(code=outcome.code, message=say("judge_silent", cause=outcome))]
        )

    prose = evidence.passage.prose
    answer, original = outcome.answer, Original(prose.text)
    grounded = original.holds(*answer.quotes) and original.bears_out(answer.rationale)
    doubts = {"judge_addressed": outcome.addressed, "judge_read_part": outcome.partial}
    if any(doubts.values()) and answer.score < verdict.score:
        trust = 0  # it may still raise the alarm, but not clear the comment
    warnings = doubts | {"judge_ungrounded": not grounded}
    verdict = verdict.but(
        opinion=Opinion(
            score=answer.score,
            trust=trust,
            ironic=answer.ironic,
            rationale=(answer.rationale.strip() or None) if grounded else None,
            reasoning=_reasoning(answer, original),
            usage=outcome.usage,
        ),
        models=verdict.models.but(judge=outcome.model, prompt=outcome.prompt),
        warnings=[say.notice(code) for code, applies in warnings.items() if applies],
    )
    if not trust:
        return verdict
    quotes = answer.quotes if answer.label == "toxic" else []
    accusing = [span for quote in quotes for span in original.spans(quote, answer.score)]
    return verdict.but(
        score=round(blend(verdict.score or 0, answer.score, trust), 4),
        spans=merged(verdict.text, [*as_sent(accusing, prose, verdict.text), *verdict.spans]),
        ironic=answer.ironic,
        decided_by="judge",
    )


def _reasoning(answer: Answer, original: Original) -> Reasoning | None:
    if not isinstance(answer, DeepAnswer):
        return None
    against, in_favour = (
        case if original.bears_out(case) else None
        for case in (answer.case_for_toxic, answer.case_for_non_toxic)
    )
    return Reasoning(
        target=answer.target,
        quoted=answer.quoted,
        self_directed=answer.target == "self",
        case_for_toxic=against,
        case_for_non_toxic=in_favour,
    )
