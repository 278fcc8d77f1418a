"""From the evidence about a comment to what the site should do, and whether a person looks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from werdykt.phrasebook import Phrasebook
from werdykt.pipelines.checks import CHECKS, DANGERS, findings
from werdykt.pipelines.checks.subject import Check, Subject
from werdykt.pipelines.checks.word_lists import word_list
from werdykt.pipelines.evidence import Evidence, flatly_disagree, weigh
from werdykt.pipelines.judges import Trust
from werdykt.pipelines.own_harm import as_counted, rest_of, with_rest
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.rationale import rationale
from werdykt.pipelines.screens import Reading, Screen, read_fairly
from werdykt.pipelines.spans import merged, outside, stands_out
from werdykt.pipelines.uncertainty import Assurance, margin
from werdykt.text.passage import Passage
from werdykt.verdict import LIKELY, Action, Finding, Span, Tongue, Verdict, strictest


def decide(
    evidence: Evidence, compiled: "CompiledPolicy", trust: Trust, checks: Mapping[str, Check]
) -> Verdict:
    policy, reading, say = compiled.policy, evidence.reading, evidence.say
    verdict = weigh(evidence, trust.of(evidence.outcome, evidence.passage.language))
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
    asides = [aside.reading for aside in evidence.asides if aside.reading]
    url = evidence.comment.url
    verdict, reasons = compiled.apply(verdict, evidence.passage, checks, asides, say.tongue, url)
    verdict = _with_fitting_reasons(verdict)
    return verdict.but(
        rationale=explained(verdict, evidence.passage, say),
        needs_review=bool(reasons),
        review_reasons=[say.notice(code, language=verdict.language) for code in reasons],
    )


def explained(verdict: Verdict, passage: Passage, say: Phrasebook) -> str:
    reason = rationale(as_counted(verdict), passage, say)
    return reason if verdict.score_of_rest is None else say("own_harm_aside", rationale=reason)


class CompiledPolicy:
    """A policy made ready to apply. It works on stored verdicts too, for previews."""

    def __init__(self, policy: Policy, assurance: Assurance, screen: Screen) -> None:
        self.policy, self.screen = policy, screen
        self.guarantee = assurance.under(policy)
        self.allow = word_list(policy.allow)

    def apply(
        self,
        verdict: Verdict,
        passage: Passage | None = None,
        checks: Mapping[str, Check] = CHECKS,
        asides: Sequence[Reading] = (),
        tongue: Tongue = "en",
        url: str | None = None,
    ) -> tuple[Verdict, list[str]]:
        """The verdict with its label, findings and action, and the codes of its reasons for review.

        Without a passage, the verdict's text is read again, in the format `auto`.
        """
        if verdict.score is None:
            return verdict.but(label=None, action="hold"), ["failed"]
        policy, passage = self.policy, passage or Passage.of(verdict.text, verdict.language)
        given = self._without_own_harm(verdict, passage)
        verdict, score = as_counted(given), given.counted_score or 0
        verdict = self._assured(verdict, score).but(
            label=policy.label(score), action=policy.action(score)
        )
        if given.score_of_rest is None:  # the rest was read without the allowed words
            verdict = self._allowing(verdict, passage)
        if flatly_disagree(verdict):
            verdict = verdict.but(label="borderline", action="hold")
        found = findings(Subject(passage, verdict, policy, asides, url), checks, tongue)
        verdict = _with_findings(verdict, found)
        said = {"score": given.score, "screen_score": given.screen_score, "opinion": given.opinion}
        return verdict.but(**said), self._reasons(verdict)

    def _without_own_harm(self, verdict: Verdict, passage: Passage) -> Verdict:
        if verdict.score_of_rest is not None:  # a stored verdict, which another policy has shaped
            (reading,) = read_fairly(self.screen, [passage])
            quoted = [span for span in verdict.spans if span.source == "judge"]
            spans = merged(verdict.text, [*quoted, *reading.spans])
            verdict = verdict.but(score_of_rest=None, categories=reading.categories, spans=spans)
        if not self.policy.is_own_harm(verdict.categories, verdict.signals):
            return verdict
        allowed = self._allowed_in(passage)
        rest = rest_of(passage.without(allowed), verdict, self.screen, self.policy)
        return with_rest(verdict, rest, allowed)

    def in_asides(self, evidence: Evidence) -> list[str]:
        """The codes of warnings about what a comment quotes. They are stored with the verdict."""
        policy, own = self.policy, evidence.reading
        already_counted = evidence.passage.reply and own and not self.policy.passes(own.score)
        codes = set()
        for aside in evidence.asides:
            if not (reading := aside.reading):
                continue
            own_harm = policy.is_own_harm(reading.categories, reading.signals)
            counted = rest_of(aside.passage, reading, self.screen, policy) if own_harm else reading
            threat = policy.is_threat(counted.categories)
            abusive = counted.score >= policy.toxic_from
            if (threat or abusive) and self._is_allowed(aside.passage):
                continue
            if threat:
                codes.add("quoted_threat")
            if abusive and not (aside.in_context or already_counted):
                codes.add("abusive_quote")
        return sorted(codes)

    def _is_allowed(self, passage: Passage) -> bool:
        allowed = self._allowed_in(passage)
        return bool(allowed) and self._passes_without(allowed, passage)

    def _allowed_in(self, passage: Passage) -> list[Span]:
        places = (passage.prose.place(m.start, m.end) for m in self.allow.find(passage.prose.text))
        return _listed(passage.sent, places)

    def _assured(self, verdict: Verdict, score: float) -> Verdict:
        split = verdict.disagreement
        return verdict.but(
            label_set=self.guarantee.label_set(score, verdict.language),
            disagreement=split and self.guarantee.disagreement(split.estimate),
        )

    def _allowing(self, verdict: Verdict, passage: Passage) -> Verdict:
        """Clear a comment if it would pass without the allowed words; they excuse nothing else."""
        flagged = self.policy.flags(verdict.score or 0, verdict.categories)
        if not flagged or not (allowed := self._allowed_in(passage)):
            return verdict
        if _judge_objects_to_more(verdict, allowed) or not self._passes_without(allowed, passage):
            return verdict
        return verdict.but(label="non-toxic", action="publish", decided_by="policy")

    def _passes_without(self, allowed: list[Span], passage: Passage) -> bool:
        rest = passage.without(allowed)
        if not rest.normalised.words:
            return True
        (reading,) = read_fairly(self.screen, [rest])
        return not self.policy.flags(reading.score, reading.categories)

    def _reasons(self, verdict: Verdict) -> list[str]:
        """What a check rejects needs no person, unless somebody may be in danger."""
        found = list(dict.fromkeys(finding.check for finding in verdict.findings))
        if any(finding.action == "reject" for finding in verdict.findings):
            return [check for check in found if check in DANGERS]
        return [*found, *(code for code, applies in self._doubts(verdict).items() if applies)]

    def _doubts(self, verdict: Verdict) -> dict[str, bool]:
        policy, published = self.policy, verdict.action == "publish"
        split = verdict.disagreement.high if verdict.disagreement else None
        divisive = split is not None and policy.ambiguity is not None and split >= policy.ambiguity
        by_model = verdict.decided_by != "policy"
        by_judge = verdict.decided_by == "judge"
        return {
            "models_disagree": flatly_disagree(verdict),
            "held": verdict.action == "hold",
            "borderline": verdict.label == "borderline",
            "published_toxic": published and verdict.label == "toxic",
            "overruled": published and by_judge and (verdict.screen_score or 0) >= policy.hold_from,
            "other_language": verdict.language not in ("pl", "en", None),
            "judge_failed": verdict.judge_failed,
            "judge_addressed": verdict.warns("judge_addressed"),
            "site_model_disagrees": verdict.warns("site_model_disagrees"),
            "abusive_quote": verdict.warns("abusive_quote"),
            "unsure": by_model and verdict.action != "reject" and len(verdict.label_set or ()) > 1,
            "divisive": by_model and published and divisive,
        }


def _with_fitting_reasons(verdict: Verdict) -> Verdict:
    """Only abuse has a target, only what passes an excuse, and a doubt needs no weak highlight."""
    spans = verdict.spans
    if verdict.label != "toxic" and verdict.action == "publish":
        spans = [span for span in spans if stands_out(span)]
    by_models = verdict.decided_by != "policy"
    passes = verdict.label == "non-toxic" and not verdict.findings
    return verdict.but(
        spans=spans,
        target=verdict.target
        if verdict.label == "toxic" and (verdict.screen_score or 0) >= LIKELY
        else None,
        excuse=verdict.excuse if passes and by_models else None,
    )


def _with_findings(verdict: Verdict, found: list[Finding]) -> Verdict:
    """The strictest action wins. Highlights leave out personal data, since messages quote them."""
    places: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for finding in found:
        places[finding.check] += [(span.start, span.end) for span in finding.spans]
        wanted: Action = "publish" if finding.action == "review" else finding.action
        if strictest([wanted, verdict.action]) != verdict.action:
            by = verdict.decided_by if finding.check == "threat" else "policy"
            verdict = verdict.but(action=wanted, decided_by=by)
    harmless = verdict.label == "non-toxic" and "threat" not in places
    spans = [] if harmless and (found or verdict.action == "publish") else verdict.spans
    if blocked := _listed(verdict.text, places["blocked_word"]):
        spans = merged(verdict.text, [*blocked, *spans])
        verdict = verdict.but(label="toxic", decided_by="policy")
    return verdict.but(findings=found, spans=outside(spans, places["personal_data"]))


def _listed(text: str, places: Iterable[tuple[int, int]]) -> list[Span]:
    spans = (Span(start=a, end=b, text=text[a:b], score=1, source="policy") for a, b in places)
    return merged(text, spans)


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
    warnings = list(verdict.warnings)
    if (before := reading.unadapted_score) is not None and {
        policy.label(before),
        policy.label(reading.score),
    } == {"toxic", "non-toxic"}:
        warnings.append(say.notice("site_model_disagrees"))
    estimated = None if policy.uncertainty == "margin" else reading.uncertainty(policy.uncertainty)
    uncertainty = margin(verdict.score or 0) if estimated is None else estimated
    return verdict.but(uncertainty=round(uncertainty, 4), warnings=warnings)
