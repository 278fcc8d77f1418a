"""Seeing what a change of policy would do."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from statistics import fmean
from typing import NamedTuple, get_args

from werdykt import turns
from werdykt.moderation.backend import Backend
from werdykt.moderation.policies import check_entries, completed
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.checks import CHECKS, recorded
from werdykt.pipelines.policy import Policy, SetMethod
from werdykt.pipelines.review import Doubt, is_doubt_alone, within_share
from werdykt.pipelines.uncertainty import Assurance, margin
from werdykt.records import Change, Coverage, Item, Preview
from werdykt.store import search
from werdykt.store.tables import now
from werdykt.store.verdicts import VerdictRow
from werdykt.text.passage import Passage
from werdykt.verdict import Verdict

_RECENT = 2000
_CHANGES_SHOWN = 50


def preview(backend: Backend, policy: Policy) -> Preview:
    """Compares the two policies on the same recent scores; what people decided is left aside."""
    pipeline = backend.pipeline()
    check_entries(policy, pipeline.policy)
    policy = completed(policy, pipeline.policy)
    with backend.database.reading() as db:
        rows = search.newest(db, _RECENT)
        a_day = search.received_since(db, now() - timedelta(days=1)).total() or len(rows)
    recent = list(map(_read_again, _giving_way(rows)))
    before, after = (
        [verdict for verdict, _ in _outcomes(pipeline, each, recent)]
        for each in (pipeline.policy, policy)
    )
    both = list(map(_change, before, after))
    changes = [each for each in both if each.before != each.after]
    relabellings = [
        each for each in both if each.before == each.after and each.label_before != each.label_after
    ]
    alternatives = (policy.but(sets=method) for method in get_args(SetMethod) if recent)
    return Preview(
        comments=len(recent),
        before=Counter(verdict.action for verdict in before),
        after=Counter(verdict.action for verdict in after),
        changes=changes[:_CHANGES_SHOWN],
        changed=len(changes),
        labels_before=Counter(verdict.label for verdict in before if verdict.label),
        labels_after=Counter(verdict.label for verdict in after if verdict.label),
        relabellings=relabellings[:_CHANGES_SHOWN],
        relabelled=len(relabellings),
        loads=[
            _load(_outcomes(pipeline, each, recent), each, pipeline.assurance, a_day)
            for each in alternatives
        ],
        calibration=pipeline.assurance.name,
    )


def under_present_policy(pipeline: Pipeline, rows: list[VerdictRow]) -> list[Verdict]:
    """From their stored scores, and whatever people have decided."""
    stored = list(map(_read_again, rows))
    return [verdict for verdict, _ in _outcomes(pipeline, pipeline.policy, stored)]


def _change(old: Verdict, new: Verdict) -> Change:
    return Change(
        verdict_id=old.verdict_id or "",
        text=old.text,
        before=old.action,
        after=new.action,
        label_before=old.label,
        label_after=new.label,
    )


class _Outcome(NamedTuple):
    verdict: Verdict
    reasons: list[str]


class _Stored(NamedTuple):
    verdict: Verdict
    passage: Passage
    url: str | None


def _read_again(row: VerdictRow) -> _Stored:
    verdict = row.machine_verdict
    by = "judge" if verdict.opinion and verdict.opinion.trust else "screen"
    passage = Passage.of("" if verdict.error else verdict.text, row.language, row.comment.format)
    return _Stored(verdict.but(decided_by=by), passage, row.comment.url)


def _outcomes(pipeline: Pipeline, policy: Policy, recent: list[_Stored]) -> list[_Outcome]:
    apply = replace(pipeline, policy=policy).ruling
    checks = {**CHECKS, "repeat": lambda subject: recorded(subject.verdict, "repeat")}
    return [
        _Outcome(*apply(verdict, passage, checks, url=url))
        for verdict, passage, url in _giving_way(recent)
    ]


def _giving_way(items: list[Item]) -> Iterator[Item]:
    for item in items:
        turns.give_way()
        yield item


def _load(outcomes: list[_Outcome], policy: Policy, assurance: Assurance, a_day: int) -> Coverage:
    scale, audit = a_day / len(outcomes), a_day * policy.audit_share
    doubts = [Doubt.about(v) for v, reasons in outcomes if is_doubt_alone(v.action, reasons)]
    others = (sum(bool(reasons) for _, reasons in outcomes) - len(doubts)) * scale
    queued = [doubt for doubt in within_share(doubts, [], len(outcomes), policy) if doubt.queued]
    queued.sort(key=lambda doubt: -doubt.rank(policy))
    room = policy.capacity * (1 - policy.reserved_share) - others - audit
    read = queued[: max(0, int(room / scale))]
    verdicts = [verdict for verdict, _ in outcomes]
    return Coverage(
        method=policy.sets,
        queued_a_day=round(others + audit + len(queued) * scale),
        overflow_a_day=round((len(queued) - len(read)) * scale),
        achieved=_achieved(verdicts, read, policy, assurance, cut=len(read) < len(doubts)),
    )


def _achieved(
    verdicts: list[Verdict], read: list[Doubt], policy: Policy, assurance: Assurance, *, cut: bool
) -> float | None:
    """Of the calibration's toxic comments, the share that would be held or read."""
    guarantee = assurance.under(policy)

    def caught(score: float, language: str) -> bool:
        if score >= policy.hold_from:
            return True
        queued = score >= policy.borderline_from or "toxic" in (
            guarantee.label_set(score, language) or ()
        )
        if not queued or not cut:
            return queued
        return bool(read) and Doubt(margin(score), score).rank(policy) >= read[-1].rank(policy)

    shares = {
        code: fmean(caught(score, code) for score in sample.toxic)
        for code, sample in assurance.samples.items()
        if sample.toxic
    }
    covered = [shares[code] for verdict in verdicts for code in shares if code == verdict.language]
    return round(fmean(covered), 3) if covered else None
