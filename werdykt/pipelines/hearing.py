"""Adding the judge's word to the screen's verdict, as far as it is trusted and borne out."""

from werdykt.pipelines.evidence import Evidence
from werdykt.pipelines.judges import JudgeError
from werdykt.pipelines.judges.answers import Answer, DeepAnswer
from werdykt.pipelines.judges.grounding import Original
from werdykt.pipelines.odds import blend
from werdykt.pipelines.spans import merged
from werdykt.verdict import Notice, Opinion, Reasoning, Verdict


def heard(verdict: Verdict, evidence: Evidence, trust: float) -> Verdict:
    outcome, say = evidence.outcome, evidence.say
    if outcome is None or verdict.score is None:
        return verdict
    if isinstance(outcome, JudgeError):
        return verdict.but(
            warnings=[Notice(code=outcome.code, message=say("judge_silent", cause=outcome))]
        )

    answer, original = outcome.answer, Original(verdict.text)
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
        spans=merged(verdict.text, [*accusing, *verdict.spans]),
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
