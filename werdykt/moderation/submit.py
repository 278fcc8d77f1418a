"""A site sends comments."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection

from werdykt.moderation.backend import PHRASES, Backend
from werdykt.pipelines.gate import drawn
from werdykt.store import cases, events, history, tallies, verdicts
from werdykt.store.erasure import TOMBSTONE
from werdykt.store.receipts import Receipt
from werdykt.store.tables import now
from werdykt.store.verdicts import Kept
from werdykt.verdict import Comment, Tongue, Verdict

Analysed = tuple[Comment, Verdict]


def submit(
    backend: Backend,
    by: str,
    comments: Sequence[Comment],
    *,
    threshold: float | None = None,
    deep: bool = False,
    explain_in: Tongue | None = None,
    store: bool = True,
    judged: bool = True,
    receipt: Receipt | None = None,
) -> list[Verdict]:
    """Analyse and, unless told not to, store. It returns only after the commit."""
    if receipt and store:
        with backend.database.reading() as db:
            if (first_try := _replay(db, receipt, comments)) is not None:
                return first_try
    pipeline = backend.pipeline() if judged else replace(backend.pipeline(), judge=None)
    deadline = backend.settings.judge_deadline
    fresh = pipeline.analyze(
        comments,
        threshold=threshold,
        deep=deep,
        explain_in=explain_in,
        remember=store,
        deadline=deadline,
    )
    if not store or not fresh:
        return fresh
    audited = (_audited(verdict, pipeline.policy.audit_share, explain_in) for verdict in fresh)
    with backend.database.writing() as db:
        if receipt and (first_try := _replay(db, receipt, comments)) is not None:
            return first_try
        stored = keep(db, by, list(zip(comments, audited, strict=True)), now())
        if receipt:
            receipt.keep(db, [verdict.verdict_id or "" for verdict in stored])
    return stored


def keep(db: Connection, by: str, analysed: Sequence[Analysed], at: datetime) -> list[Verdict]:
    return [verdict for run in _runs(analysed) for verdict in _keep_run(db, by, run, at)]


def _runs(analysed: Sequence[Analysed]) -> Iterator[list[Analysed]]:
    """Stretches in which no `ref` repeats, so that an edit finds the verdict before it."""
    run: list[Analysed] = []
    refs: set[str | None] = set()
    for comment, verdict in analysed:
        if comment.ref and comment.ref in refs:
            yield run
            run, refs = [], set()
        run.append((comment, verdict))
        refs.add(comment.ref)
    yield run


def _keep_run(db: Connection, by: str, run: list[Analysed], at: datetime) -> list[Verdict]:
    earlier = verdicts.current_by_ref(db, {comment.ref for comment, _ in run if comment.ref})
    replies, new = [], []
    for comment, fresh in run:
        old = earlier.get(comment.ref or "")
        if old and _still_stands(old, comment):
            replies.append(old.verdict.but(id=comment.id, sentences=fresh.sentences))
            continue
        verdict = fresh.but(verdict_id=verdicts.new_id())
        if old:
            verdict = _supersede(db, by, old, verdict)
        replies.append(verdict)
        new.append((comment, verdict))
    if new:
        _add(db, by, new, at)
    return replies


def _still_stands(old: Kept, comment: Comment) -> bool:
    """The same text sent again keeps its verdict, unless that was a failure worth retrying."""
    verdict = old.verdict
    failed = verdict.error is not None or verdict.judge_failed
    return verdict.text == comment.text and (old.standing.by_a_person or not failed)


def _supersede(db: Connection, by: str, old: Kept, new: Verdict) -> Verdict:
    cases.close(db, old.seq)
    verdicts.update(db, old, superseded_by=new.verdict_id)
    history.append(db, old, "superseded", by)
    events.emit(
        db,
        "verdict.superseded",
        new.verdict_id,
        new.ref,
        new.label,
        new.action,
        supersedes=old.verdict_id,
    )
    rejected = old.standing.by_a_person and old.standing.action == "reject"
    unread = any(reason.code == "edited_after_rejection" for reason in old.reasons)
    return _for_review(new, "edited_after_rejection") if rejected or unread else new


def _add(db: Connection, by: str, new: list[Analysed], at: datetime) -> None:
    numbered = list(zip(verdicts.add(db, new, at), (verdict for _, verdict in new), strict=True))
    history.begin(db, numbered, by, at)
    cases.open_new(db, [(seq, verdict) for seq, verdict in numbered if verdict.needs_review], at)
    tallies.add_verdicts(db, at.date(), numbered)
    for _, verdict in new:
        if any(reason.code == "threat" for reason in verdict.review_reasons):
            events.emit(
                db, "alert.threat", verdict.verdict_id, verdict.ref, verdict.label, verdict.action
            )


def _audited(verdict: Verdict, share: float, explain_in: Tongue | None) -> Verdict:
    """The queue is no random sample, and recalibrating needs one."""
    picked = verdict.models.screen and drawn(verdict.text, share, "audit")
    return _for_review(verdict, "audit", explain_in) if picked else verdict


def _for_review(verdict: Verdict, code: str, explain_in: Tongue | None = None) -> Verdict:
    reason = PHRASES.speaking(explain_in or verdict.language).notice(code)
    return verdict.but(needs_review=True, review_reasons=[*verdict.review_reasons, reason])


def _replay(db: Connection, receipt: Receipt, comments: Sequence[Comment]) -> list[Verdict] | None:
    if (ids := receipt.made(db)) is None:
        return None
    found = verdicts.by_ids(db, ids)
    return [
        (TOMBSTONE if found[name].row["erased"] else found[name].verdict).but(
            id=comment.id, verdict_id=name
        )
        for name, comment in zip(ids, comments, strict=True)
    ]
