"""Readers flag comments that passed."""

from werdykt.access.roles import confined_to
from werdykt.moderation import lifecycle, steps
from werdykt.moderation.backend import Backend
from werdykt.records import Caller, Page, Reported, ReportReceipt
from werdykt.store import reports, verdicts


def report(
    backend: Backend,
    caller: Caller,
    verdict_id: str,
    reporter: str,
    *,
    rule: str | None = None,
    reason: str | None = None,
    illegal: bool = False,
) -> ReportReceipt:
    """A report can bring a comment to a person. Only what the person decides is learned."""
    policy = backend.policy()
    with backend.database.writing() as db:
        row = verdicts.get(db, verdict_id, confined_to(caller))
        while illegal and row.superseded_by:  # an edit must not shake it off
            row = verdicts.get(db, row.superseded_by)
        earlier = reports.made_by(db, row, reporter)
        illegal = illegal and not (earlier and earlier.illegal)
        event = lifecycle.Report(caller.name, rule, reason, illegal, bool(earlier))
        state = steps.take(db, row, event, policy).state
        if not earlier:
            reports.add(db, row, reporter, illegal=illegal)
        elif illegal:
            reports.mark_illegal(db, row, earlier)
    return ReportReceipt(reports=state.reports, needs_review=state.waiting)


def ranked(backend: Backend, offset: int, limit: int) -> Page[Reported]:
    policy = backend.policy()
    with backend.database.reading() as db:
        rows, more = reports.undecided(db, offset, limit)
        items = [
            Reported(
                verdict=row.record,
                reports=reports.count(db, row),
                p_normal=lifecycle.p_normal(row.score),
                candidate=lifecycle.is_plausible_report(row.score, policy),
            )
            for row in rows
        ]
    return Page(items=items, next=str(offset + len(items)) if more else None)
