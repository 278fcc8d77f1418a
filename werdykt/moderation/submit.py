"""A site sends comments."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import groupby, islice
from typing import NamedTuple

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
from werdykt.store import authors, cases, doubts, fingerprints, history, reports, tallies, verdicts
from werdykt.store.erasure import TOMBSTONE
from werdykt.store.receipts import Receipt
from werdykt.store.tables import now
from werdykt.store.verdicts import TextKeys, VerdictRow
from werdykt.verdict import Comment, Tongue, Verdict

Analysed = tuple[Comment, Verdict]

_FEW = 10  # comments; a request with more has a transaction of its own, and holds up no group


@dataclass(frozen=True)
class Arrival:
    """Who sent some comments, and when."""

    caller: Caller
    sent_at: datetime
    stored_at: datetime
    keys: Mapping[str, TextKeys] = field(default_factory=dict)  # as far as they are ready

    def keys_of(self, text: str) -> TextKeys:
        return self.keys.get(text) or TextKeys.of(text)


class _Sent(NamedTuple):
    arrival: Arrival
    comment: Comment
    verdict: Verdict


@dataclass(frozen=True)
class _Submission:
    """A request that has been analysed, and waits to be stored."""

    caller: Caller
    sent_at: datetime
    comments: Sequence[Comment]
    verdicts: Sequence[Verdict]
    keys: Mapping[str, TextKeys]
    policy: Policy
    repeats: RepeatCheck
    receipt: Receipt | None

    def arriving(self, at: datetime) -> Iterator[_Sent]:
        arrival = Arrival(self.caller, self.sent_at, at, self.keys)
        return (_Sent(arrival, *each) for each in zip(self.comments, self.verdicts, strict=True))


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
        policy, keys = pipeline.policy, _text_keys(comments)
        audited = [_audited(verdict, policy.audit_share, explain_in) for verdict in fresh]
        ready = _Submission(caller, sent_at, comments, audited, keys, policy, repeats, receipt)
        if len(comments) <= _FEW:
            return backend.group_commit.write(_store, ready)
        with backend.database.writing() as db:
            return _store(db, [ready])[0]

    given = turns.shared(receipt, attempt) if receipt else attempt()
    return [shown_to(caller, verdict) for verdict in given]


def keep(
    db: Connection, arrival: Arrival, analysed: Sequence[Analysed], policy: Policy
) -> list[Verdict]:
    return list(_keep(db, [_Sent(arrival, *each) for each in analysed], policy))


def _store(db: Connection, group: Sequence[_Submission]) -> list[list[Verdict]]:
    """Neighbours of one site and one policy are stored as one batch."""
    replies = [each.receipt and _replay(db, each.receipt, each.comments) for each in group]
    new = [each for each, reply in zip(group, replies, strict=True) if reply is None]
    at, kept = now(), list[Verdict]()
    for (_, policy), alike in groupby(new, lambda each: (each.caller.site, each.policy)):
        kept += _keep(db, [sent for each in alike for sent in each.arriving(at)], policy)

    unclaimed, flood_keys = iter(kept), dict[str, int]()
    for place, each in enumerate(group):
        if replies[place] is None:
            replies[place] = stored = list(islice(unclaimed, len(each.comments)))
            flood_keys |= each.repeats.flood_keys(stored)
            if each.receipt:
                each.receipt.keep(db, [verdict.verdict_id or "" for verdict in stored])
    fingerprints.add_recent(db, flood_keys)
    return [reply or [] for reply in replies]


def _keep(db: Connection, batch: Sequence[_Sent], policy: Policy) -> Iterator[Verdict]:
    """They are of one site, and are stored at one moment."""
    for run in _runs(batch):
        yield from _keep_run(db, run, policy)


def _text_keys(comments: Iterable[Comment]) -> dict[str, TextKeys]:
    """Long texts take a while, so this comes before the writer's lock."""
    keys = {}
    for comment in comments:
        turns.give_way()
        keys[comment.text] = TextKeys.of(comment.text)
    return keys


def _runs(batch: Sequence[_Sent]) -> Iterator[list[_Sent]]:
    """Stretches in which no `ref` repeats, so that an edit finds the verdict before it."""
    run: list[_Sent] = []
    refs: set[str | None] = set()
    for sent in batch:
        if sent.comment.ref and sent.comment.ref in refs:
            yield run
            run, refs = [], set()
        run.append(sent)
        refs.add(sent.comment.ref)
    if run:
        yield run


def _keep_run(db: Connection, run: list[_Sent], policy: Policy) -> list[Verdict]:
    site, refs = run[0].arrival.caller.site, {sent.comment.ref for sent in run if sent.comment.ref}
    earlier = verdicts.current_by_ref(db, site, refs)
    replies: dict[int, Verdict] = {}
    new: dict[int, Verdict] = {}
    for place, (arrival, comment, fresh) in enumerate(run):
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
    begun: list[tuple[_Sent, Step]] = []
    for place, fresh in new.items():
        arrival, comment, _ = run[place]
        by, doubt = arrival.caller.name, doubted.get(fresh.verdict_id or "")
        spared = doubt and not doubt.queued
        verdict = fresh.but(needs_review=False, review_reasons=[]) if spared else fresh
        if old := earlier.get(comment.ref):
            step = steps.take(db, old, Edit(by, verdict, _is_late(arrival, old)), policy)
            first = step.new_wording or step
        else:
            first = lifecycle.begin(verdict, by, arrival.stored_at)
        begun.append((run[place], first))
        replies[place] = first.state.verdict

    if begun:
        numbers = _add(db, site, run[0].arrival.stored_at, begun)
        doubts.add(db, site, {numbers[name]: doubt for name, doubt in doubted.items()})
        for sent, first in begun:
            if first.state.reports:
                reports.move(db, earlier[sent.comment.ref].seq, numbers[first.state.verdict_id])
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


def _add(
    db: Connection, site: str, at: datetime, begun: list[tuple[_Sent, Step]]
) -> dict[str, int]:
    new = [
        verdicts.New(comment, step.state, arrival.keys_of(comment.text), arrival.sent_at)
        for (arrival, comment, _), step in begun
    ]
    numbers = verdicts.add(db, site, new, at)
    numbered = [(numbers[step.state.verdict_id], step) for _, step in begun]
    cases.add(db, site, [(seq, step.state) for seq, step in numbered])
    history.append(db, [(seq, entry) for seq, step in numbered for entry in step.history])
    tallies.add_verdicts(db, at.date(), [(seq, step.state) for seq, step in numbered])
    for sent, step in begun:
        steps.announce(db, site, sent.comment.ref, step.announcements)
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
