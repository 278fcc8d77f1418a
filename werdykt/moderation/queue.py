"""What waits for a person, best first, within the site's capacity."""

from dataclasses import asdict, replace
from datetime import timedelta

from sqlalchemy import Connection

from werdykt.access.roles import OWNER
from werdykt.moderation import standing
from werdykt.moderation.backend import Backend
from werdykt.pipelines.policy import Policy
from werdykt.records import Caller, Case, Queue, QueueState
from werdykt.store import cases, history, tallies, verdicts
from werdykt.store.cases import Tier
from werdykt.store.tables import now
from werdykt.store.verdicts import Kept

_AT_A_TIME = 200


def waiting(backend: Backend, offset: int, limit: int, *, overflow: bool = False) -> Queue:
    policy = backend.policy()
    with backend.database.reading() as db:
        present = state(db, policy)
        end = present.waiting - (0 if overflow else present.overflow)
        numbers = cases.ranked(policy.rank_by, max(0, min(limit, end - offset))).offset(offset)
        items = [_case(db, kept) for kept in cases.among(db, numbers, policy.rank_by)]
    return Queue(
        items=items, next=str(offset + limit) if offset + limit < end else None, state=present
    )


def state(db: Connection, policy: Policy) -> QueueState:
    """Capacity cuts the ranked queue. Ordinary cases cannot use the reserved share, and threats
    and appeals are never cut."""
    total, decided = cases.count(db), tallies.total(db, now().date(), "decided")
    left = policy.capacity - decided
    for_any = left - round(policy.capacity * policy.reserved_share)
    with_reserve = min(left, cases.count(db, Tier.AUDIT))
    within = max(for_any, with_reserve, cases.count(db, Tier.APPEAL))
    return QueueState(
        waiting=total,
        overflow=max(0, total - within),
        decided_today=decided,
        oldest=cases.oldest(db),
    )


def claim(backend: Backend, caller: Caller, *, overflow: bool = False) -> Case | None:
    """The next case, which is this moderator's alone until its lease ends."""
    policy = backend.policy()
    # Alone at the machine, the owner has nobody else to hear an appeal.
    free = cases.free_for("" if caller == OWNER else caller.name, caller.role == "admin")
    with backend.database.reading() as db:
        present = state(db, policy)
    numbers = cases.ranked(policy.rank_by, present.waiting - (0 if overflow else present.overflow))
    with backend.database.writing() as db:
        for kept in cases.among(db, numbers, policy.rank_by, free, limit=1):
            until = now() + timedelta(seconds=backend.settings.lease_seconds)
            cases.update(db, kept, claimed_by=caller.name, lease_until=until)
            return _case(db, verdicts.get(db, kept.verdict_id))
    return None


def release(backend: Backend, caller: Caller, verdict_id: str) -> None:
    with backend.database.writing() as db:
        kept = verdicts.get(db, verdict_id)
        if kept.row["claimed_by"] == caller.name:
            cases.update(db, kept, claimed_by=None, lease_until=None)


def expire_overdue(backend: Backend) -> int:
    """Close some cases that waited too long; a held comment gets the policy's fallback."""
    policy = backend.policy()
    with backend.database.writing() as db:
        overdue = cases.overdue(db, now() - timedelta(hours=policy.wait_hours), _AT_A_TIME)
        for kept in overdue:
            old = new = kept.standing
            unread = kept.row["score"] is None  # a failure is never published by default
            if old.action == "hold" and not (unread and policy.fallback == "publish"):
                new = replace(old, action=policy.fallback, decided_by="policy")
            cases.close(db, kept.seq)
            standing.change(db, kept, new, "expired", "werdykt")
            verdicts.update(db, kept, previous=asdict(old))
    return len(overdue)


def _case(db: Connection, kept: Kept) -> Case:
    lease = kept.row["lease_until"]
    claim = (
        {"claimed_by": kept.row["claimed_by"], "lease_until": lease}
        if lease and lease > now()
        else {}
    )
    return Case(
        **dict(kept.record) | claim | {"history": history.of(db, kept)},
        opened_at=kept.row["opened_at"],
        escalated=kept.row["escalated"],
    )
