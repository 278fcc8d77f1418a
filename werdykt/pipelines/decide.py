"""From the evidence about a comment to its verdict."""

from werdykt.pipelines.evidence import Evidence
from werdykt.pipelines.hearing import heard
from werdykt.pipelines.rationale import rationale
from werdykt.pipelines.ruling import Ruling
from werdykt.pipelines.screens import Reading
from werdykt.pipelines.uncertainty import margin
from werdykt.verdict import Disagreement, Models, Verdict

_IRONIC = 0.5


def decide(evidence: Evidence, ruling: Ruling, trust: float) -> Verdict:
    comment, reading, say = evidence.comment, evidence.reading, evidence.say
    verdict = Verdict(
        id=comment.id,
        ref=comment.ref,
        text=comment.text,
        language=evidence.passage.language,
        action="hold",
        error=evidence.error,
        gate=say.notice(evidence.gate) if evidence.gate else None,
        policy_version=ruling.policy.version,
    )
    if evidence.error:
        return verdict.but(needs_review=True, review_reasons=[say.notice("failed")])
    if reading is None:
        empty = {"label": "non-toxic", "score": 0.0, "uncertainty": 0.0, "label_set": ["non-toxic"]}
        return verdict.but(**empty, action="publish", rationale=say("empty"))

    verdict = heard(_screened(verdict, reading), evidence, trust)
    verdict, reasons = ruling(_with_doubts(verdict, reading, evidence, ruling))
    if verdict.label == "non-toxic" and verdict.action == "publish":
        verdict = verdict.but(spans=[])
    return verdict.but(
        rationale=rationale(verdict, say),
        needs_review=bool(reasons),
        review_reasons=[say.notice(code, language=verdict.language) for code in reasons],
    )


def _screened(verdict: Verdict, reading: Reading) -> Verdict:
    estimate = reading.disagreement
    return verdict.but(
        score=round(reading.score, 4),
        screen_score=round(reading.score, 4),
        categories=reading.categories,
        spans=list(reading.spans),
        ironic=None if reading.irony is None else reading.irony >= _IRONIC,
        disagreement=None if estimate is None else Disagreement(estimate=estimate),
        models=Models(screen=reading.model, site=reading.site_model),
    )


def _with_doubts(verdict: Verdict, reading: Reading, evidence: Evidence, ruling: Ruling) -> Verdict:
    policy, say = ruling.policy, evidence.say
    spread = reading.spread if policy.uncertainty == "ensemble" else None
    warnings = list(verdict.warnings)
    if (before := reading.unadapted_score) is not None and {
        policy.label(before),
        policy.label(reading.score),
    } == {"toxic", "non-toxic"}:
        warnings.append(say.notice("site_model_disagrees"))
    uncertainty = margin(verdict.score or 0) if spread is None else spread
    return verdict.but(uncertainty=round(uncertainty, 4), warnings=warnings)
