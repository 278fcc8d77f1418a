"""What waits for a person, best first, within the moderators' capacity."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import chain

from sqlalchemy import Connection, true

from werdykt.access.roles import OWNER
from werdykt.moderation import lifecycle, steps
from werdykt.moderation.backend import Backend
from werdykt.moderation.lookup import told
from werdykt.pipelines.policy import Policy
from werdykt.records import Caller, Case, Entry, Queue, QueueState
from werdykt.store import cases, history, queue, tallies, verdicts
from werdykt.store.queue import Condition
from werdykt.store.tables import now
from werdykt.store.verdicts import VerdictRow
from werdykt.verdict import Tongue

_AT_A_TIME = 200
_LATELY = timedelta(days=30)


def waiting(
    backend: Backend,
    offset: int,
    limit: int,
    *,
    overflow: bool = False,
    site: str | None = None,
    tongue: Tongue | None = None,
) -> Queue:
    policy = backend.policy()
    with backend.database.reading() as db:
        today = _within_capacity(db, policy)
        offered = [true() if overflow else today, *queue.of_site(site)]
        rows, more = queue.ranked(db, policy.rank_by, *offered, limit=limit, offset=offset)
        return Queue(
            items=_cases(db, rows, tongue),
            next=str(offset + len(rows)) if more else None,
            state=_state(db, today, site),
        )


def state(db: Connection, policy: Policy) -> QueueState:
    return _state(db, _within_capacity(db, policy), None)


def claim(
    backend: Backend,
    caller: Caller,
    *,
    overflow: bool = False,
    site: str | None = None,
    resume: bool = False,
    skip: Sequence[str] = (),
    tongue: Tongue | None = None,
) -> Case | None:
    """The next case, which is this moderator's alone until its lease ends."""
    policy = backend.policy()
    wanted = [*queue.of_site(site), *queue.other_than(skip)]
    free = queue.free_for("" if caller == OWNER else caller.name, caller.role == "admin")
    with backend.database.reading() as db:
        offered = true() if overflow else _within_capacity(db, policy)
    searches = [queue.held_by(caller.name), offered & free] if resume else [offered & free]
    with backend.database.writing() as db:
        found = (queue.ranked(db, policy.rank_by, each, *wanted, limit=1)[0] for each in searches)
        if (row := next(chain.from_iterable(found), None)) is None:
            return None
        steps.take(db, row, _claim_by(caller, backend), policy)
        row = verdicts.get(db, row.verdict_id)
    with backend.database.reading() as db:
        return _cases(db, [row], tongue)[0]


def claim_case(backend: Backend, caller: Caller, verdict_id: str) -> None:
    policy = backend.policy()
    with backend.database.writing() as db:
        steps.take(db, verdicts.get(db, verdict_id), _claim_by(caller, backend), policy)


def open_to(backend: Backend, caller: Caller, verdict_id: str, tongue: Tongue | None) -> Case:
    """The case, if a claim would succeed. None is made."""
    policy = backend.policy()
    with backend.database.reading() as db:
        row = verdicts.get(db, verdict_id)
        lifecycle.advance(cases.load(db, row), _claim_by(caller, backend), policy, now())
        return _cases(db, [row], tongue)[0]


def release(backend: Backend, caller: Caller, verdict_id: str) -> None:
    policy = backend.policy()
    with backend.database.writing() as db:
        steps.take(db, verdicts.get(db, verdict_id), lifecycle.Release(caller), policy)


def expire_overdue(backend: Backend) -> int:
    """Close some of the cases that have waited too long, and say how many."""
    policy = backend.policy()
    with backend.database.writing() as db:
        overdue = queue.overdue(db, now() - timedelta(hours=policy.wait_hours), _AT_A_TIME)
        taken = [steps.take(db, row, lifecycle.Expiry(), policy) for row in overdue]
    return sum(not step.state.waiting for step in taken)


def _within_capacity(db: Connection, policy: Policy) -> Condition:
    """The audit and doubts get the room that the others leave; doubts, none of the reserve."""
    left = policy.capacity - tallies.total_since(db, now().date(), "decided")
    room = left - queue.count_up_to(db, left, queue.NEVER_CUT)
    for_audit = queue.count_up_to(db, room, queue.IN_AUDIT)
    for_any = room - round(policy.capacity * policy.reserved_share)
    return queue.within(db, policy.rank_by, max(for_audit, for_any))


def _state(db: Connection, within_capacity: Condition, site: str | None) -> QueueState:
    own, today = queue.of_site(site), now().date()
    return QueueState(
        waiting=queue.count(db, *own),
        overflow=queue.count(db, ~within_capacity, *own),
        decided_today=tallies.total_since(db, today, "decided"),
        oldest=queue.oldest(db, *own),
        expired_unread=tallies.total_since(db, today - _LATELY, "expired_unread"),
    )


def _claim_by(caller: Caller, backend: Backend) -> lifecycle.Claim:
    return lifecycle.Claim(caller, now() + timedelta(seconds=backend.settings.lease_seconds))


def _cases(db: Connection, rows: list[VerdictRow], tongue: Tongue | None) -> list[Case]:
    histories = history.of_each(db, rows)
    return [_case(row, entries, tongue) for row, entries in zip(rows, histories, strict=True)]


def _case(row: VerdictRow, entries: list[Entry], tongue: Tongue | None) -> Case:
    claimed = row.lease_until is not None and row.lease_until > now()
    return Case(
        **dict(told(row, tongue)) | {"history": entries},
        opened_at=row.opened_at,
        escalated=row.escalated,
        claimed_by=row.claimed_by if claimed else None,
        lease_until=row.lease_until if claimed else None,
    )
