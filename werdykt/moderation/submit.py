"""A site sends comments."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from sqlalchemy import Connection

from werdykt import turns
from werdykt.moderation import PHRASES, lifecycle, steps
from werdykt.moderation.backend import Backend
from werdykt.moderation.lifecycle import Edit, Step
from werdykt.moderation.lookup import shown_to
from werdykt.moderation.repeats import RepeatCheck
from werdykt.pipelines.gate import drawn
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.review import Doubt, is_doubt_alone, within_share
from werdykt.records import Caller
from werdykt.store import authors, cases, doubts, history, reports, tallies, verdicts
from werdykt.store.erasure import TOMBSTONE
from werdykt.store.receipts import Receipt
from werdykt.store.tables import now
from werdykt.store.verdicts import TextKeys, VerdictRow
from werdykt.verdict import Comment, Tongue, Verdict

Analysed = tuple[Comment, Verdict]


@dataclass(frozen=True)
class Arrival:
    """Who sent some comments, and when."""

    caller: Caller
    sent_at: datetime
    stored_at: datetime
    keys: Mapping[str, TextKeys] = field(default_factory=dict)  # as far as they are ready

    def keys_of(self, text: str) -> TextKeys:
        return self.keys.get(text) or TextKeys.of(text)


def submit(
    backend: Backend,
    caller: Caller,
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
    sent_at, repeats = now(), RepeatCheck(backend.database, caller.site)

    def attempt() -> list[Verdict]:
        if receipt and store:
            with backend.database.reading() as db:
                if (first_try := _replay(db, receipt, comments)) is not None:
                    return first_try
        pipeline = backend.pipeline() if judged else replace(backend.pipeline(), judge=None)
        fresh = pipeline.analyze(
            comments,
            threshold=threshold,
            deep=deep,
            explain_in=explain_in,
            remember=store,
            deadline=backend.settings.judge_deadline,
            more_checks={"repeat": repeats},
        )
        if not store or not fresh:
            return fresh
        audited = (_audited(verdict, pipeline.policy.audit_share, explain_in) for verdict in fresh)
        analysed, keys = list(zip(comments, audited, strict=True)), _text_keys(comments)
        with backend.database.writing() as db:
            if receipt and (first_try := _replay(db, receipt, comments)) is not None:
                return first_try
            stored = keep(db, Arrival(caller, sent_at, now(), keys), analysed, pipeline.policy)
            repeats.remember(db, stored)
            if receipt:
                receipt.keep(db, [verdict.verdict_id or "" for verdict in stored])
        return stored

    given = turns.shared(receipt, attempt) if receipt else attempt()
    return [shown_to(caller, verdict) for verdict in given]


def keep(
    db: Connection, arrival: Arrival, analysed: Sequence[Analysed], policy: Policy
) -> list[Verdict]:
    return [verdict for run in _runs(analysed) for verdict in _keep_run(db, arrival, run, policy)]


def _text_keys(comments: Iterable[Comment]) -> dict[str, TextKeys]:
    """Long texts take a while, so this comes before the writer's lock."""
    keys = {}
    for comment in comments:
        turns.give_way()
        keys[comment.text] = TextKeys.of(comment.text)
    return keys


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


def _keep_run(
    db: Connection, arrival: Arrival, run: list[Analysed], policy: Policy
) -> list[Verdict]:
    site, by = arrival.caller.site, arrival.caller.name
    earlier = verdicts.current_by_ref(db, site, {comment.ref for comment, _ in run if comment.ref})
    replies: dict[int, Verdict] = {}
    new: dict[int, Verdict] = {}
    for place, (comment, fresh) in enumerate(run):
        if old := earlier.get(comment.ref):
            authors.link(db, old, comment.author)
        if old and _still_stands(old, comment.text, arrival.keys_of(comment.text)):
            if not _is_late(arrival, old):
                verdicts.update(db, old, sent_at=arrival.sent_at)
            replies[place] = old.verdict.but(
                id=fresh.id, text=fresh.text, sentences=fresh.sentences
            )
        else:
            new[place] = fresh.but(verdict_id=verdicts.new_id())

    doubted = _rank_doubts(db, site, new, policy)
    begun: list[tuple[Comment, Step]] = []
    for place, fresh in new.items():
        comment, doubt = run[place][0], doubted.get(fresh.verdict_id or "")
        spared = doubt and not doubt.queued
        verdict = fresh.but(needs_review=False, review_reasons=[]) if spared else fresh
        if old := earlier.get(comment.ref):
            step = steps.take(db, old, Edit(by, verdict, _is_late(arrival, old)), policy)
            first = step.new_wording or step
        else:
            first = lifecycle.begin(verdict, by, arrival.stored_at)
        begun.append((comment, first))
        replies[place] = first.state.verdict

    if begun:
        numbers = _add(db, arrival, begun)
        doubts.add(db, site, {numbers[name]: doubt for name, doubt in doubted.items()})
        for comment, first in begun:
            if first.state.reports:
                reports.move(db, earlier[comment.ref].seq, numbers[first.state.verdict_id])
    return [replies[place] for place in range(len(run))]


def _still_stands(old: VerdictRow, text: str, keys: TextKeys) -> bool:
    """The same text sent again keeps its verdict, unless that was a failure worth retrying."""
    verdict = old.verdict
    failed = verdict.error is not None or verdict.judge_failed
    return old.has_text(text, keys) and (old.standing.by_a_person or not failed)


def _is_late(arrival: Arrival, current: VerdictRow) -> bool:
    """A wording "from the future" means that a clock was set back, and proves nothing."""
    return current.sent_at is not None and arrival.sent_at < current.sent_at <= arrival.stored_at


def _rank_doubts(
    db: Connection, site: str, new: dict[int, Verdict], policy: Policy
) -> dict[str, Doubt]:
    """By the ids of the verdicts that doubt alone would queue."""
    doubted = {
        verdict.verdict_id or "": Doubt.about(verdict)
        for verdict in new.values()
        if is_doubt_alone(verdict.action, (reason.code for reason in verdict.review_reasons))
    }
    if not doubted:
        return {}
    recent = doubts.recent(db, site)
    ranked = within_share(list(doubted.values()), recent.doubts, recent.comments + len(new), policy)
    return dict(zip(doubted, ranked, strict=True))


def _add(db: Connection, arrival: Arrival, begun: list[tuple[Comment, Step]]) -> dict[str, int]:
    site, at = arrival.caller.site, arrival.stored_at
    new = [(comment, step.state) for comment, step in begun]
    numbers = verdicts.add(db, site, new, arrival.sent_at, at, arrival.keys_of)
    numbered = [(numbers[step.state.verdict_id], step) for _, step in begun]
    cases.add(db, site, [(seq, step.state) for seq, step in numbered])
    history.append(db, [(seq, entry) for seq, step in numbered for entry in step.history])
    tallies.add_verdicts(db, at.date(), [(seq, step.state) for seq, step in numbered])
    for comment, step in begun:
        steps.announce(db, site, comment.ref, step.announcements)
    return numbers


def _audited(verdict: Verdict, share: float, explain_in: Tongue | None) -> Verdict:
    """The queue is no random sample, and recalibrating needs one."""
    if not verdict.models.screen or not drawn(verdict.text, share, "audit"):
        return verdict
    reason = PHRASES.speaking(explain_in or verdict.language).notice("audit")
    return verdict.but(needs_review=True, review_reasons=[*verdict.review_reasons, reason])


def _replay(db: Connection, receipt: Receipt, comments: Sequence[Comment]) -> list[Verdict] | None:
    if (ids := receipt.made(db)) is None:
        return None
    found = verdicts.by_ids(db, ids)
    return [
        TOMBSTONE.but(id=comment.id, verdict_id=name)
        if found[name].erased
        else found[name].verdict.but(id=comment.id, text=comment.text)
        for name, comment in zip(ids, comments, strict=True)
    ]
