"""From the evidence about a comment to what the site should do, and whether a person looks."""

from werdykt.phrasebook import Phrasebook
from werdykt.pipelines.evidence import Evidence, flatly_disagree, weigh
from werdykt.pipelines.judges import Trust
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.rationale import rationale
from werdykt.pipelines.screens import Reading, Screen, read_fairly
from werdykt.pipelines.spans import as_sent, merged
from werdykt.pipelines.uncertainty import Assurance, margin
from werdykt.pipelines.word_lists import WordList, word_list
from werdykt.text.passage import Passage
from werdykt.text.view import View
from werdykt.verdict import LIKELY, Span, Verdict


def decide(evidence: Evidence, compiled: "CompiledPolicy", trust: Trust) -> Verdict:
    policy, reading, say = compiled.policy, evidence.reading, evidence.say
    verdict = weigh(evidence, trust.in_language(evidence.passage.language))
    verdict = verdict.but(policy_version=policy.version)
    if evidence.error:
        return verdict.but(needs_review=True, review_reasons=[say.notice("failed")])
    if reading is None:
        empty = {"label": "non-toxic", "score": 0.0, "uncertainty": 0.0, "label_set": ["non-toxic"]}
        return verdict.but(**empty, action="publish", rationale=say("empty"))

    verdict = _with_uncertainty(verdict, reading, policy, say)
    verdict = verdict.but(
        warnings=[*verdict.warnings, *map(say.notice, compiled.in_asides(evidence))]
    )
    verdict, reasons = compiled.apply(verdict, evidence.passage)
    if verdict.label == "non-toxic" and verdict.action == "publish":
        verdict = verdict.but(spans=[])
    return verdict.but(
        rationale=rationale(verdict, evidence.passage, say),
        needs_review=bool(reasons),
        review_reasons=[say.notice(code, language=verdict.language) for code in reasons],
    )


class CompiledPolicy:
    """A policy made ready to apply. It works on stored verdicts too, for previews."""

    def __init__(self, policy: Policy, assurance: Assurance, screen: Screen) -> None:
        self.policy, self.screen = policy, screen
        self.guarantee = assurance.under(policy)
        self.block, self.allow = word_list(policy.block), word_list(policy.allow)

    def apply(self, verdict: Verdict, passage: Passage | None = None) -> tuple[Verdict, list[str]]:
        """The verdict with its label and action, and the codes of its reasons for review.

        Without a passage, the word lists read the verdict's text in the format `auto`.
        """
        if verdict.score is None:
            return verdict.but(label=None, action="hold"), ["failed"]
        policy, score = self.policy, verdict.score
        verdict = self._assured(verdict, score).but(
            label=policy.label(score), action=policy.action(score)
        )
        if passage is None and (policy.block or policy.allow):
            passage = Passage.of(verdict.text, verdict.language)
        blocked = _listed(self.block, passage.visible, passage.sent) if passage else []
        verdict = self._allowing(verdict, passage) if passage else verdict
        alarms = {
            "threat": self._is_threat(verdict) or _warns(verdict, "quoted_threat"),
            "models_disagree": flatly_disagree(verdict),
            "blocked_word": bool(blocked),
        }
        if alarms["models_disagree"]:
            verdict = verdict.but(label="borderline", action="hold")
        if blocked:
            spans = merged(verdict.text, [*blocked, *verdict.spans])
            verdict = verdict.but(label="toxic", decided_by="policy", spans=spans)
        if any(alarms.values()) and verdict.action == "publish":
            verdict = verdict.but(action="hold")
        reasons = alarms | self._doubts(verdict)
        return verdict, [code for code, applies in reasons.items() if applies]

    def in_asides(self, evidence: Evidence) -> list[str]:
        """The codes of warnings about what a comment quotes. They are stored with the verdict."""
        policy, own = self.policy, evidence.reading
        already_counted = evidence.passage.reply and own and not self._passes(own.score)
        codes = set()
        for aside in evidence.asides:
            if not (reading := aside.reading):
                continue
            threat = (reading.categories.threat or 0) >= policy.threat_from
            abusive = reading.score >= policy.toxic_from
            if (threat or abusive) and self._is_allowed(aside.passage):
                continue
            if threat:
                codes.add("quoted_threat")
            if abusive and not (aside.in_context or already_counted):
                codes.add("abusive_quote")
        return sorted(codes)

    def _is_allowed(self, passage: Passage) -> bool:
        allowed = _listed(self.allow, passage.prose, passage.sent)
        return bool(allowed) and self._passes_without(allowed, passage)

    def _assured(self, verdict: Verdict, score: float) -> Verdict:
        split = verdict.disagreement
        return verdict.but(
            label_set=self.guarantee.label_set(score, verdict.language),
            disagreement=split and self.guarantee.intervals(split.estimate),
        )

    def _is_threat(self, verdict: Verdict) -> bool:
        threat = verdict.categories.threat
        return (
            verdict.decided_by != "policy"
            and threat is not None
            and threat >= self.policy.threat_from
        )

    def _passes(self, score: float) -> bool:
        return self.policy.label(score) == "non-toxic" and self.policy.action(score) == "publish"

    def _allowing(self, verdict: Verdict, passage: Passage) -> Verdict:
        """Clear a comment if it would pass without the allowed words; they excuse nothing else."""
        flagged = not self._passes(verdict.score or 0) or self._is_threat(verdict)
        if not flagged or not (allowed := _listed(self.allow, passage.prose, passage.sent)):
            return verdict
        if _judge_objects_to_more(verdict, allowed) or not self._passes_without(allowed, passage):
            return verdict
        return verdict.but(label="non-toxic", action="publish", decided_by="policy")

    def _passes_without(self, allowed: list[Span], passage: Passage) -> bool:
        rest = passage.without(allowed)
        if not rest.normalised.words:
            return True
        (reading,) = read_fairly(self.screen, [rest])
        threat = (reading.categories.threat or 0) >= self.policy.threat_from
        return not threat and self._passes(reading.score)

    def _doubts(self, verdict: Verdict) -> dict[str, bool]:
        policy, published = self.policy, verdict.action == "publish"
        split = verdict.disagreement.high if verdict.disagreement else None
        divisive = split is not None and policy.ambiguity is not None and split >= policy.ambiguity
        by_model = verdict.decided_by != "policy"
        by_judge = verdict.decided_by == "judge"
        return {
            "held": verdict.action == "hold",
            "borderline": verdict.label == "borderline",
            "published_toxic": published and verdict.label == "toxic",
            "overruled": published and by_judge and (verdict.screen_score or 0) >= policy.hold_from,
            "other_language": verdict.language not in ("pl", "en", None),
            "judge_failed": verdict.judge_failed,
            "judge_addressed": _warns(verdict, "judge_addressed"),
            "site_model_disagrees": _warns(verdict, "site_model_disagrees"),
            "abusive_quote": _warns(verdict, "abusive_quote"),
            "unsure": by_model and verdict.action != "reject" and len(verdict.label_set or ()) > 1,
            "divisive": by_model and published and divisive,
        }


def _listed(words: WordList, view: View, sent: str) -> list[Span]:
    return as_sent(words.find(view.text), view, sent)


def _warns(verdict: Verdict, code: str) -> bool:
    return any(warning.code == code for warning in verdict.warnings)


def _judge_objects_to_more(verdict: Verdict, allowed: list[Span]) -> bool:
    """The screen alone reads what is left, so it must not clear what only the judge saw."""
    opinion = verdict.opinion
    if opinion is None or not opinion.trust or opinion.score < LIKELY:
        return False
    return not verdict.spans or not all(
        any(word.start <= span.start and span.end <= word.end for word in allowed)
        for span in verdict.spans
    )


def _with_uncertainty(
    verdict: Verdict, reading: Reading, policy: Policy, say: Phrasebook
) -> Verdict:
    spread = reading.spread if policy.uncertainty == "ensemble" else None
    warnings = list(verdict.warnings)
    if (before := reading.unadapted_score) is not None and {
        policy.label(before),
        policy.label(reading.score),
    } == {"toxic", "non-toxic"}:
        warnings.append(say.notice("site_model_disagrees"))
    uncertainty = margin(verdict.score or 0) if spread is None else spread
    return verdict.but(uncertainty=round(uncertainty, 4), warnings=warnings)
