"""Readers flag comments that passed. After Chai and Liu, the model weeds out false reports."""

from werdykt.moderation.backend import PHRASES, Backend
from werdykt.pipelines.policy import Policy
from werdykt.records import Page, Reported, ReportReceipt
from werdykt.store import cases, history, reports, verdicts
from werdykt.store.verdicts import Kept


def report(backend: Backend, by: str, verdict_id: str, reporter: str) -> ReportReceipt:
    """A report can bring a comment to a person. Only what the person decides is learned."""
    policy = backend.policy()
    with backend.database.writing() as db:
        kept = verdicts.get_current(db, verdict_id)
        is_new, count = reports.add(db, kept, reporter), reports.count(db, kept)
        signs = {
            "reported": _is_candidate(kept, policy),
            "many_reports": count >= policy.reports_needed,
        }
        codes = [
            code
            for code, present in signs.items()
            if present and is_new and not kept.standing.by_a_person
        ]
        if is_new and count <= policy.reports_needed:
            history.append(db, kept, "reported", by)
        if codes:
            cases.open_or_add_to(
                db, kept, *map(PHRASES.speaking(kept.row["language"]).notice, codes)
            )
        return ReportReceipt(reports=count, needs_review=kept.waiting or bool(codes))


def ranked(backend: Backend, offset: int, limit: int) -> Page[Reported]:
    policy = backend.policy()
    with backend.database.reading() as db:
        items = [
            Reported(
                verdict=kept.record,
                reports=reports.count(db, kept),
                p_normal=_p_normal(kept),
                candidate=_is_candidate(kept, policy),
            )
            for kept in reports.undecided(db, offset, limit)
        ]
    return Page(items=items, next=str(offset + limit) if len(items) == limit else None)


def _p_normal(kept: Kept) -> float:
    score: float | None = kept.row["score"]
    return 0 if score is None else round(1 - score, 4)


def _is_candidate(kept: Kept, policy: Policy) -> bool:
    return _p_normal(kept) < policy.report_normal_below
