"""The cascade: every comment is screened and checked, some are judged, and each gets a verdict."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from werdykt import turns
from werdykt.errors import WerdyktError
from werdykt.pipelines import presets
from werdykt.pipelines.checks import CHECKS
from werdykt.pipelines.checks.subject import Check
from werdykt.pipelines.decide import CompiledPolicy, decide
from werdykt.pipelines.deep import deepened
from werdykt.pipelines.evidence import Evidence, Screened
from werdykt.pipelines.gate import Gate
from werdykt.pipelines.judges import Judge, Referral, Trust
from werdykt.pipelines.judges.spending import Ledger
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens import Screen, read_fairly
from werdykt.pipelines.spans import trimmed
from werdykt.pipelines.uncertainty import Assurance
from werdykt.settings import Settings
from werdykt.verdict import MOST_CHARACTERS, Comment, Tongue, Verdict

_SLICE = 20_000  # characters; while it is read, each takes some fifty bytes
_OVERHEAD = 50  # a comment costs as much as this many of its characters

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    """Safe to share between threads. `dataclasses.replace` gives one with another part."""

    screen: Screen
    assurance: Assurance
    gate: Gate = field(default_factory=Gate)
    judge: Judge | None = None
    trust: Trust = field(default_factory=Trust)
    policy: Policy = field(default_factory=Policy)

    @staticmethod
    def load(name: str | None = None, **settings: Any) -> "Pipeline":
        """A preset: `builtin`, `local` or `gemini`. Keywords are settings, and win."""
        return assemble(Settings.read(pipeline=name, **settings))

    def analyze(
        self,
        comments: Iterable[str | Comment | Mapping[str, Any]],
        *,
        threshold: float | None = None,
        deep: bool = False,
        explain_in: Tongue | None = None,
        objection: str | None = None,
        remember: bool = True,
        deadline: float | None = None,
        more_checks: Mapping[str, Check] | None = None,
    ) -> list[Verdict]:
        """One verdict a comment, in order.

        `threshold` overrides the gate's. `deep` skips the gate and shows what each verdict rests
        on; `objection` is then a disputer's reason. With `remember=False` nothing is cached.
        After `deadline` seconds the judge is no longer waited for. `more_checks` are those that
        need more than the comment, as repeats need the store.
        """
        if isinstance(comments, str | Comment | Mapping):
            raise WerdyktError('analyze() takes a list of comments: write analyze(["text"]).')
        given, checks = list(map(_as_comment, comments)), {**CHECKS, **(more_checks or {})}
        verdicts: dict[int, Verdict] = {}
        referred: dict[int, tuple[Referral, Screened]] = {}
        slices = partial(turns.slices, cost=lambda at: _cost(given[at]), size=_SLICE)

        for places, cost in slices(range(len(given))):
            with turns.turn(cost):
                batch = {at: Evidence.open(given[at], explain_in, deep) for at in places}
                self._screen([evidence for evidence in batch.values() if evidence.readable])
                for at, evidence in batch.items():
                    if self.judge and self._gate(evidence, threshold, deep):
                        referral = _referral(evidence, deep, objection, remember)
                        referred[at] = referral, evidence.screened
                    else:
                        verdicts[at] = self._verdict(evidence, checks)

        if self.judge and referred:
            turns.stand_aside()
            referrals = [referral for referral, _ in referred.values()]
            outcomes = dict(zip(referred, self.judge.consider(referrals, deadline), strict=True))
            for places, cost in slices(referred):
                with turns.turn(cost):
                    for at in places:
                        evidence = Evidence.open(given[at], explain_in, deep)
                        evidence.resume(referred[at][1], outcomes[at])
                        verdicts[at] = self._verdict(evidence, checks)

        return [verdicts[at] for at in range(len(given))]

    @property
    def ruling(self) -> Callable[..., tuple[Verdict, list[str]]]:
        """Applies the policy to a scored verdict, and gives the codes of its reasons for review."""
        return self._policy.apply

    @cached_property
    def _policy(self) -> CompiledPolicy:
        return CompiledPolicy(self.policy, self.assurance, self.screen)

    def _screen(self, batch: list[Evidence]) -> None:
        read = [part for evidence in batch for part in evidence.to_screen]
        try:
            readings = read_fairly(self.screen, [part.passage for part in read])
        except Exception as error:  # noqa: BLE001 - whatever it is, it must cost one comment only
            if len(batch) == 1:
                log.error("The screen raised %s", type(error).__name__)  # its text may quote one
                batch[0].error = batch[0].say.notice("screen_failed")
                return
            for evidence in batch:
                self._screen([evidence])
        else:
            for part, reading in zip(read, readings, strict=True):
                part.reading = reading

    def _gate(self, evidence: Evidence, threshold: float | None, deep: bool) -> bool:
        if (reading := evidence.reading) and evidence.passage.normalised.text:
            evidence.gate = (
                "deep" if deep else self.gate.opens(evidence.comment.text, reading, threshold)
            )
        return evidence.gate is not None

    def _verdict(self, evidence: Evidence, checks: Mapping[str, Check]) -> Verdict:
        turns.give_way()
        verdict = trimmed(decide(evidence, self._policy, self.trust, checks))
        if evidence.passage.deep and evidence.reading:
            return deepened(verdict, evidence.passage, self.screen)
        return verdict


def assemble(settings: Settings, ledger: Ledger | None = None) -> Pipeline:
    screen, assurance = presets.load_screen(settings)
    if presets.judge_name(settings) not in presets.JUDGES:
        return Pipeline(screen=screen, assurance=assurance)
    return Pipeline(
        screen=screen,
        assurance=assurance,
        gate=presets.load_gate(settings),
        judge=presets.live_judge(settings, ledger),
        trust=presets.load_trust(settings),
    )


def _as_comment(given: str | Comment | Mapping[str, Any]) -> Comment:
    return Comment(text=given) if isinstance(given, str) else Comment.model_validate(given)


def _cost(comment: Comment) -> int:
    return _OVERHEAD + min(len(comment.text), MOST_CHARACTERS)


def _referral(evidence: Evidence, deep: bool, objection: str | None, remember: bool) -> Referral:
    """The judge reads the author's words as the screen did, and their quotes as context."""
    prose, spans = evidence.passage.prose, evidence.reading.spans if evidence.reading else ()
    worst = max(spans, key=lambda span: span.score).start if spans else 0
    focus = next((at for at, start in enumerate(prose.starts) if start == worst), 0)
    quotes = [aside.passage.prose.text for aside in evidence.asides if not aside.in_context]
    context = "\n".join(filter(None, [*quotes, evidence.comment.context])) or None
    return Referral(prose.text, evidence.say.tongue, context, objection, deep, focus, remember)
