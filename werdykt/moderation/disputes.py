"""Somebody says that a verdict is wrong."""

import threading
from weakref import WeakValueDictionary

from sqlalchemy import Connection

from werdykt.access.roles import confined_to
from werdykt.moderation import lifecycle, steps
from werdykt.moderation.backend import Backend
from werdykt.moderation.dispute_notes import compared
from werdykt.moderation.lifecycle import Objection
from werdykt.moderation.lookup import shown_to
from werdykt.moderation.submit import submit
from werdykt.pipelines.checks import recorded
from werdykt.records import Caller, Dispute, Reanalysis
from werdykt.store import history, verdicts
from werdykt.store.tables import now
from werdykt.store.verdicts import VerdictRow
from werdykt.verdict import Comment, Side, Tongue, Verdict

# In memory and not in the database, so that a lock dies with its process and no retry waits for it.
_reanalysing: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
_choosing_a_lock = threading.Lock()


def dispute(backend: Backend, caller: Caller, verdict_id: str, given: Dispute) -> Reanalysis:
    """Put the case before a person, and look deeper, once."""
    policy, objection = backend.policy(), Objection(given.label, given.reason)
    with backend.database.writing() as db:
        before = verdicts.get(db, verdict_id, confined_to(caller))
        deciders = (old.standing.deciders for old in verdicts.before(db, before))
        last = frozenset(next(filter(None, deciders), ()))
        event = lifecycle.Dispute(caller.name, objection, _objections(db, before), last)
        steps.take(db, before, event, policy)
    deep = _reanalyse(backend, verdict_id, given.explain_in)
    with backend.database.reading() as db:
        after = verdicts.get(db, verdict_id)
    old, new = (shown_to(caller, row.verdict) for row in (before, after))
    return compared(old, new, deep, given.explain_in)


def resume_reanalysis(backend: Backend) -> bool:
    """Finish one deep analysis that a crash cut off. False if there was none."""
    with backend.database.reading() as db:
        row = verdicts.owing_reanalysis(db, now())
    if row:
        _reanalyse(backend, row.verdict_id, None)
    return row is not None


def suggest(backend: Backend, caller: Caller, comment: Comment, label: Side) -> None:
    (verdict,) = submit(backend, caller, [comment], judged=False)
    policy = backend.policy()
    with backend.database.writing() as db:
        row = verdicts.get(db, verdict.verdict_id or "")
        steps.take(db, row, lifecycle.Suggestion(caller.name, label), policy)


def _objections(db: Connection, row: VerdictRow) -> tuple[Objection, ...]:
    return tuple(
        Objection(entry.label, entry.reason)
        for entry in history.of(db, row)
        if (entry.verdict_id, entry.kind) == (row.verdict_id, "disputed")
    )


def _reanalyse(backend: Backend, verdict_id: str, explain_in: Tongue | None) -> Verdict | None:
    """If it is still owed."""
    with _choosing_a_lock:
        lock = _reanalysing.setdefault(verdict_id, threading.Lock())
    with lock:
        with backend.database.reading() as db:
            row = verdicts.get_even_if_erased(db, verdict_id)
            if not row.reanalysis_due:
                return None
            first, *_ = _objections(db, row)
        pipeline, earlier = backend.pipeline(), row.verdict
        (deep,) = pipeline.analyze(
            [row.comment.but(id=earlier.id)],
            deep=True,
            objection=first.reason,
            explain_in=explain_in,
            deadline=backend.settings.judge_deadline,
            more_checks={"repeat": lambda _: recorded(earlier, "repeat")},
        )
        with backend.database.writing() as db:
            row = verdicts.get_even_if_erased(db, verdict_id)
            if row.reanalysis_due:  # an edit or an erasure meanwhile calls it off
                steps.take(db, row, lifecycle.Reanalysis(deep), pipeline.policy)
        return deep
