"""Moderators decide."""

from collections import Counter
from dataclasses import asdict

from sqlalchemy import Connection

from werdykt.access.roles import OWNER
from werdykt.errors import RefusedError
from werdykt.moderation import standing
from werdykt.moderation.backend import PHRASES, Backend
from werdykt.moderation.disputes import bar_deciders
from werdykt.moderation.lookup import with_history
from werdykt.pipelines.policy import TOXICITY, Policy
from werdykt.records import BulkVote, Caller, StoredVerdict, Vote
from werdykt.store import cases, history, search, tallies, verdicts
from werdykt.store.cases import Ballot
from werdykt.store.tables import now
from werdykt.store.verdicts import Kept, Standing
from werdykt.verdict import Side

MOST_IN_BULK = 500


def vote(backend: Backend, caller: Caller, verdict_id: str, choice: Vote) -> StoredVerdict:
    policy = backend.policy()
    ballot = _ballot(caller, choice, policy)
    with backend.database.writing() as db:
        _vote(db, caller, verdicts.get_current(db, verdict_id), ballot, choice.reason, policy)
        return with_history(db, verdicts.get(db, verdict_id))


def vote_in_bulk(backend: Backend, caller: Caller, choice: BulkVote) -> list[StoredVerdict]:
    """The same vote on every like case that is free for this moderator."""
    policy = backend.policy()
    ballot, voted = _ballot(caller, choice, policy), []
    with backend.database.writing() as db:
        example = verdicts.get(db, choice.verdict_id)
        alike = search.waiting_alike(db, example, choice.same, MOST_IN_BULK)
        for kept in verdicts.by_ids(db, alike).values():
            if not _obstacle(db, caller, kept):
                _vote(db, caller, kept, ballot, choice.reason, policy)
                voted.append(kept.verdict_id)
        return [kept.record for kept in verdicts.by_ids(db, voted).values()]


def undo(backend: Backend, caller: Caller, verdict_id: str, reason: str | None) -> StoredVerdict:
    """Go back to what stood before the last decision or fallback, and reopen the case."""
    with backend.database.writing() as db:
        kept = verdicts.get_current(db, verdict_id)
        if not kept.row["previous"] and not kept.standing.by_a_person:
            raise RefusedError(
                409, "nothing_to_undo", "Nobody has decided this case. Vote on it instead."
            )
        restored = (
            Standing(**kept.row["previous"])
            if kept.row["previous"]
            else Standing.of(kept.machine_verdict)
        )
        say = PHRASES.speaking(kept.row["language"])
        cases.close(db, kept.seq)
        cases.open_or_add_to(db, kept, say.notice("appeal" if restored.by_a_person else "undone"))
        bar_deciders(db, kept, restored)
        standing.change(db, kept, restored, "undone", caller.name, reason=reason)
        decided_at = kept.row["decided_at"]
        verdicts.update(
            db,
            kept,
            previous=None,
            decided_at=decided_at if restored.by_a_person else None,
            appealed=restored.by_a_person,
        )
        if decided_at and kept.standing.by_a_person:
            _count(db, kept, kept.standing, -1)
        return with_history(db, verdicts.get(db, verdict_id))


def _ballot(caller: Caller, choice: Vote, policy: Policy) -> Ballot:
    known = [rule.id for rule in policy.rules]
    if choice.rule and choice.rule not in known:
        raise RefusedError(
            422, "unknown_rule", f"The site has no such rule. Use one of: {', '.join(known)}."
        )
    if choice.label == "unsure":
        return Ballot(caller.name, "unsure", None)
    if choice.rule and choice.rule != TOXICITY:
        return Ballot(caller.name, choice.label, choice.rule)
    return Ballot(caller.name, choice.label, TOXICITY if choice.label == "toxic" else None)


def _vote(
    db: Connection, caller: Caller, kept: Kept, ballot: Ballot, reason: str | None, policy: Policy
) -> None:
    if _is_repeat(db, kept, ballot):
        return
    if obstacle := _obstacle(db, caller, kept):
        raise obstacle
    if not kept.waiting:
        cases.open_or_add_to(db, kept, PHRASES.speaking(kept.row["language"]).notice("voted"))
    cases.cast(db, kept, ballot)
    cases.update(db, kept, claimed_by=None, lease_until=None)
    history.append(
        db, kept, "voted", caller.name, label=ballot.label, rule=ballot.rule, reason=reason
    )

    counted = [ballot] if kept.row["escalated"] else [b for b in cases.ballots(db, kept) if b.label]
    if not kept.row["escalated"] and len(counted) < policy.votes_needed:
        return
    if winners := _majority(counted):
        _settle(db, kept, winners)
    elif not kept.row["escalated"]:
        cases.update(db, kept, escalated=True)
        history.append(db, kept, "escalated", "werdykt")


def _is_repeat(db: Connection, kept: Kept, ballot: Ballot) -> bool:
    """A retry, or a second click."""
    if kept.waiting:
        return ballot in cases.ballots(db, kept) and not (
            kept.row["escalated"] and ballot.label != "unsure"
        )
    votes = [
        entry
        for entry in history.of(db, kept)
        if entry.kind == "voted" and entry.by == ballot.voter
    ]
    same = bool(votes) and (votes[-1].label, votes[-1].rule) == (ballot.label, ballot.rule)
    return kept.standing.by_a_person and same


def _obstacle(db: Connection, caller: Caller, kept: Kept) -> RefusedError | None:
    holder, lease = kept.row["claimed_by"], kept.row["lease_until"]
    if not kept.waiting and kept.standing.by_a_person:
        return RefusedError(409, "decided", "A moderator has decided this case. Undo that first.")
    if holder not in (None, caller.name) and lease > now():
        return RefusedError(409, "claimed", f"{holder} is reading this case. Take another.")
    if kept.row["escalated"] and caller.role != "admin":
        return RefusedError(403, "escalated", "This case has gone to an admin.")
    if caller != OWNER and Ballot(caller.name, None, None) in cases.ballots(db, kept):
        return RefusedError(
            403,
            "own_decision",
            "This appeal is against your decision, so another moderator must hear it.",
        )
    return None


def _majority(ballots: list[Ballot]) -> list[Ballot]:
    """The ballots for an outcome that more than half chose; empty if there is none."""
    for rejects in (True, False):
        side = [b for b in ballots if b.label != "unsure" and (b.rule is not None) == rejects]
        if 2 * len(side) > len(ballots):
            return side
    return []


def _settle(db: Connection, kept: Kept, winners: list[Ballot]) -> None:
    ((label, rule), _), *_ = Counter(
        (ballot.label, ballot.rule) for ballot in winners
    ).most_common()
    on_toxicity = rule in (None, TOXICITY)
    side: Side = "toxic" if label == "toxic" else "non-toxic"
    new = Standing(
        label=side if on_toxicity else kept.machine_verdict.label,
        action="reject" if rule else "publish",
        decided_by="moderator",
        rule=rule,
        decision=side if on_toxicity else None,
        deciders=[ballot.voter for ballot in winners],
    )
    cases.close(db, kept.seq)
    standing.change(db, kept, new, "decided", ", ".join(new.deciders or ()))
    hard = kept.row["hard"] or _overturns(kept, new)
    verdicts.update(db, kept, previous=asdict(kept.standing), decided_at=now(), hard=hard)
    _count(db, kept, new, 1)


def _overturns(kept: Kept, decided: Standing) -> bool:
    score = kept.row["score"]
    return score is not None and decided.decision == ("non-toxic" if score >= 0.5 else "toxic")


def _count(db: Connection, kept: Kept, decided: Standing, sign: int) -> None:
    day = (now() if sign > 0 else kept.row["decided_at"]).date()
    measures = ["decided", *["overturned"] * _overturns(kept, decided)]
    tallies.add(db, day, [(kept.row["language"], measure, sign) for measure in measures])
