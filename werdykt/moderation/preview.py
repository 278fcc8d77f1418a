"""Seeing what a change of policy would do."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from statistics import fmean
from typing import get_args

from werdykt.moderation.backend import Backend
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.policy import Policy, SetMethod
from werdykt.pipelines.uncertainty import Assurance
from werdykt.records import Change, Coverage, Preview
from werdykt.store import search
from werdykt.store.tables import now
from werdykt.verdict import Verdict

_RECENT = 2000
_CHANGES_SHOWN = 50


def preview(backend: Backend, policy: Policy) -> Preview:
    """Compares the two policies on the same recent scores; what people decided is left aside."""
    pipeline = backend.pipeline()
    with backend.database.reading() as db:
        recent = [kept.machine_verdict for kept in search.newest(db, _RECENT)]
        a_day = search.received_since(db, now() - timedelta(days=1)) or len(recent)
    before, after = (_ruled(pipeline, each, recent) for each in (pipeline.policy, policy))
    changes = [
        Change(verdict_id=old.verdict_id or "", text=old.text, before=old.action, after=new.action)
        for old, new in zip(before, after, strict=True)
        if old.action != new.action
    ]
    alternatives = (policy.but(sets=method) for method in get_args(SetMethod) if recent)
    return Preview(
        comments=len(recent),
        before=Counter(verdict.action for verdict in before),
        after=Counter(verdict.action for verdict in after),
        changes=changes[:_CHANGES_SHOWN],
        loads=[
            _load(_ruled(pipeline, each, recent), each, pipeline.assurance, a_day)
            for each in alternatives
        ],
        calibration=pipeline.assurance.name,
    )


def _ruled(pipeline: Pipeline, policy: Policy, verdicts: list[Verdict]) -> list[Verdict]:
    ruling = replace(pipeline, policy=policy).ruling
    unruled = (
        v.but(decided_by="judge" if v.opinion and v.opinion.trust else "screen") for v in verdicts
    )
    return [verdict.but(needs_review=bool(reasons)) for verdict, reasons in map(ruling, unruled)]


def _load(verdicts: list[Verdict], policy: Policy, assurance: Assurance, a_day: int) -> Coverage:
    scale = a_day / len(verdicts)
    audit = a_day * policy.audit_share
    queue = [verdict for verdict in verdicts if verdict.needs_review]
    queue.sort(
        key=lambda v: -((v.uncertainty if policy.rank_by == "uncertainty" else v.score) or 0)
    )
    room = policy.capacity - max(audit, policy.capacity * policy.reserved_share)
    read = queue[: max(0, int(room / scale))]
    return Coverage(
        method=policy.sets,
        queued_a_day=round(len(queue) * scale + audit),
        overflow_a_day=round((len(queue) - len(read)) * scale),
        achieved=_achieved(verdicts, read, policy, assurance, cut=len(read) < len(queue)),
    )


def _achieved(
    verdicts: list[Verdict], read: list[Verdict], policy: Policy, assurance: Assurance, *, cut: bool
) -> float | None:
    """Of the calibration's toxic comments, the share that would be held or read."""
    guarantee = assurance.under(policy)
    last = (read[-1].score or 0) if read else None

    def caught(score: float, language: str) -> bool:
        if score >= policy.hold_from:
            return True
        queued = score >= policy.borderline_from or "toxic" in (
            guarantee.label_set(score, language) or ()
        )
        if not queued or not cut:
            return queued
        return last is not None and (
            abs(score - 0.5) <= abs(last - 0.5)
            if policy.rank_by == "uncertainty"
            else score >= last
        )

    shares = {
        code: fmean(caught(score, code) for score in sample.toxic)
        for code, sample in assurance.samples.items()
        if sample.toxic
    }
    covered = [shares[code] for verdict in verdicts for code in shares if code == verdict.language]
    return round(fmean(covered), 3) if covered else None
