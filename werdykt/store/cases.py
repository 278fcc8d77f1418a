"""Loading and saving the state of a case. It has a row in `cases` only while it is open."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, select

from werdykt.case import Ballot, CaseState, Tier
from werdykt.store import reports, verdicts
from werdykt.store.database import upsert
from werdykt.store.tables import cases, history, votes
from werdykt.store.verdicts import VerdictRow
from werdykt.verdict import Notice


def load(db: Connection, row: VerdictRow) -> CaseState:
    query = select(votes.c.voter, votes.c.label, votes.c.rule).where(votes.c.seq == row.seq)
    cast = db.execute(query).all()
    ballots = [Ballot(*vote) for vote in cast if vote.label]
    reasons = row.columns["reasons" if row.opened_at else "closed_reasons"]
    return CaseState(
        **verdicts.state_fields(row),
        opened_at=row.opened_at,
        reasons=tuple(Notice(**reason) for reason in reasons or ()),
        ballots=tuple(ballots if row.opened_at else _last_votes(db, row)),
        barred=frozenset(vote.voter for vote in cast if not vote.label),
        escalated=bool(row.escalated),
        claimed_by=row.claimed_by,
        lease_until=row.lease_until,
        reports=reports.count(db, row),
    )


def save(db: Connection, row: VerdictRow, before: CaseState, after: CaseState) -> None:
    old, new = verdicts.state_columns(before), verdicts.state_columns(after)
    if changed := {name: value for name, value in new.items() if value != old[name]}:
        verdicts.update(db, row, **changed)
    if after.waiting:
        case = _case_row(row.seq, row.site, after)
        adding = upsert(db.dialect.name, cases).values(case)
        db.execute(adding.on_conflict_do_update(index_elements=["seq"], set_=case))
    elif before.waiting:
        db.execute(cases.delete().where(cases.c.seq == row.seq))
    if (cast := _vote_rows(row.seq, after)) != _vote_rows(row.seq, before):
        db.execute(votes.delete().where(votes.c.seq == row.seq))
        if cast:
            db.execute(votes.insert(), cast)


def add(db: Connection, site: str, numbered: Sequence[tuple[int, CaseState]]) -> None:
    """Open the cases of verdicts that have just been stored."""
    if waiting := [_case_row(seq, site, state) for seq, state in numbered if state.waiting]:
        db.execute(cases.insert(), waiting)
    if cast := [vote for seq, state in numbered for vote in _vote_rows(seq, state)]:
        db.execute(votes.insert(), cast)


def _last_votes(db: Connection, row: VerdictRow) -> list[Ballot]:
    query = select(history.c.by, history.c.label, history.c.rule).where(
        history.c.seq == row.seq, history.c.kind.in_(["voted", "withdrawn"])
    )
    last = {vote.by: vote for vote in db.execute(query.order_by(history.c.id))}
    return [Ballot(*vote) for vote in last.values() if vote.label]


def _case_row(seq: int, site: str, state: CaseState) -> dict[str, Any]:
    by_chance = state.tier == Tier.AUDIT  # ranking the audit would bias it when it is cut short
    return {
        "seq": seq,
        "site": site,
        "opened_at": state.opened_at,
        "tier": int(state.tier),
        "uncertainty": 0 if by_chance else state.machine.uncertainty or 0,
        "toxicity": 0 if by_chance else state.machine.score or 0,
        "reasons": [reason.model_dump() for reason in state.reasons],
        "escalated": state.escalated,
        "claimed_by": state.claimed_by,
        "lease_until": state.lease_until,
    }


def _vote_rows(seq: int, state: CaseState) -> list[dict[str, Any]]:
    """One a voter: the owner, whom nothing bars, may have both a bar and a ballot."""
    bars = {name: {"voter": name, "label": None, "rule": None} for name in sorted(state.barred)}
    ballots = {ballot.voter: ballot._asdict() for ballot in state.ballots if state.waiting}
    return [{"seq": seq, **vote} for vote in (bars | ballots).values()]
