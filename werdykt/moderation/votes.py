"""Moderators decide, here or on their own site."""

from contextlib import suppress

from werdykt.access.roles import confined_to
from werdykt.errors import RefusedError
from werdykt.moderation import lifecycle, steps
from werdykt.moderation.backend import Backend
from werdykt.moderation.lookup import shown_to, with_history
from werdykt.records import BulkVote, Caller, Decision, StoredVerdict, Vote
from werdykt.store import search, verdicts
from werdykt.store.verdicts import VerdictRow

MOST_IN_BULK = 500


def vote(backend: Backend, caller: Caller, verdict_id: str, choice: Vote) -> StoredVerdict:
    event = lifecycle.Vote(caller, choice.label, choice.rule, choice.reason)
    return _decide(backend, caller, verdict_id, event)


def withdraw(backend: Backend, caller: Caller, verdict_id: str) -> StoredVerdict:
    return _decide(backend, caller, verdict_id, lifecycle.Withdrawal(caller))


def undo(
    backend: Backend,
    caller: Caller,
    verdict_id: str,
    reason: str | None = None,
    decision_id: int | None = None,
) -> StoredVerdict:
    return _decide(backend, caller, verdict_id, lifecycle.Undo(caller, decision_id, reason))


def pass_on(backend: Backend, caller: Caller, verdict_id: str, decision: Decision) -> StoredVerdict:
    return _decide(backend, caller, verdict_id, lifecycle.SiteDecision(caller.name, decision))


def vote_in_bulk(backend: Backend, caller: Caller, choice: BulkVote) -> list[StoredVerdict]:
    """The same vote on every like case that is free for this moderator."""
    policy, voted = backend.policy(), []
    policy.check_rule(choice.rule)
    with backend.database.writing() as db:
        example = verdicts.get(db, choice.verdict_id)
        alike = search.waiting_alike(db, example, choice.same, MOST_IN_BULK)
        if choice.only is not None:
            alike = [verdict_id for verdict_id in alike if verdict_id in choice.only]
        for row in verdicts.by_ids(db, alike).values():
            unseen = not _shows_it_all(example, row)
            event = lifecycle.Vote(caller, choice.label, choice.rule, choice.reason, unseen)
            with suppress(RefusedError):
                steps.take(db, row, event, policy)
                voted.append(row.verdict_id)
        return [row.record for row in verdicts.by_ids(db, voted).values()]


def _shows_it_all(example: VerdictRow, row: VerdictRow) -> bool:
    """The same text is not enough, if the danger lay in an earlier wording."""
    edited = any(reason.code == "edited_after_alert" for reason in row.verdict.review_reasons)
    return row.seq == example.seq or (row.text_hash == example.text_hash and not edited)


def _decide(
    backend: Backend, caller: Caller, verdict_id: str, event: lifecycle.Event
) -> StoredVerdict:
    policy = backend.policy()
    with backend.database.writing() as db:
        steps.take(db, verdicts.get(db, verdict_id, confined_to(caller)), event, policy)
        return shown_to(caller, with_history(db, verdicts.get(db, verdict_id)))
