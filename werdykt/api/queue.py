from typing import Annotated

from fastapi import APIRouter, Body, Query, Response

from werdykt.api.dependencies import MODERATOR, After, Limit, Moderator, SiteFilter, TheBackend
from werdykt.moderation import background, queue, reports, trends, votes
from werdykt.records import (
    Background,
    BulkVote,
    Case,
    Page,
    Queue,
    Reason,
    Reported,
    StoredVerdict,
    TallyLanguage,
    Trends,
    Vote,
)
from werdykt.verdict import Name, Tongue

router = APIRouter(tags=["Review"], dependencies=[MODERATOR])

Overflow = Annotated[bool, Query(description="Go past today's capacity.")]


@router.get("/queue")
def list_queue(
    backend: TheBackend,
    site: SiteFilter,
    after: After = 0,
    limit: Limit = 50,
    overflow: Overflow = False,
    explain_in: Tongue | None = None,
) -> Queue:
    """Danger; disputes and appeals; held comments; reported and failed ones; the audit; doubts."""
    return queue.waiting(backend, after, limit, overflow=overflow, site=site, tongue=explain_in)


@router.post("/queue/claim", response_model=Case, responses={204: {"description": "Nothing waits"}})
def claim(
    caller: Moderator,
    backend: TheBackend,
    site: SiteFilter,
    overflow: Overflow = False,
    resume: Annotated[bool, Query(description="A case that you hold already comes first.")] = False,
    skip: Annotated[tuple[Name, ...], Query(max_length=100, description="Not these.")] = (),
    explain_in: Tongue | None = None,
) -> Case | Response:
    """Take the next case. Nobody else gets it until you vote, release it, or the lease ends."""
    case = queue.claim(
        backend, caller, overflow=overflow, site=site, resume=resume, skip=skip, tongue=explain_in
    )
    return case or Response(status_code=204)


@router.get("/verdicts/{verdict_id}/claim")
def get_case(
    verdict_id: str, caller: Moderator, backend: TheBackend, explain_in: Tongue | None = None
) -> Case:
    """The case, if you could claim it or hold it. Otherwise the refusal says what became of it."""
    return queue.open_to(backend, caller, verdict_id, explain_in)


@router.put("/verdicts/{verdict_id}/claim", status_code=204)
def claim_case(verdict_id: str, caller: Moderator, backend: TheBackend) -> None:
    """Take this very case, or start your lease on it anew."""
    queue.claim_case(backend, caller, verdict_id)


@router.delete("/verdicts/{verdict_id}/claim", status_code=204)
def release(verdict_id: str, caller: Moderator, backend: TheBackend) -> None:
    queue.release(backend, caller, verdict_id)


@router.get("/verdicts/{verdict_id}/background")
def get_background(verdict_id: str, backend: TheBackend) -> Background:
    return background.background(backend, verdict_id)


@router.post("/verdicts/{verdict_id}/votes")
def vote(verdict_id: str, choice: Vote, caller: Moderator, backend: TheBackend) -> StoredVerdict:
    """It needs no claim, unless somebody else holds one. The same vote again changes nothing."""
    return votes.vote(backend, caller, verdict_id, choice)


@router.delete("/verdicts/{verdict_id}/votes")
def withdraw_vote(verdict_id: str, caller: Moderator, backend: TheBackend) -> StoredVerdict:
    """Take back your vote on a case that still waits, such as an "unsure"."""
    return votes.withdraw(backend, caller, verdict_id)


@router.post("/queue/votes")
def vote_in_bulk(choice: BulkVote, caller: Moderator, backend: TheBackend) -> Page[StoredVerdict]:
    """For a raid: one vote on up to 500 waiting cases of one author, thread or text."""
    return Page(items=votes.vote_in_bulk(backend, caller, choice))


@router.post("/verdicts/{verdict_id}/undo")
def undo(
    verdict_id: str,
    caller: Moderator,
    backend: TheBackend,
    reason: Annotated[Reason | None, Body()] = None,
    decision_id: Annotated[int | None, Body()] = None,
) -> StoredVerdict:
    """Take back a decision, and reopen the case.

    Send the `decision_id` that you saw, and you get 409 if another decision has replaced it.
    """
    return votes.undo(backend, caller, verdict_id, reason, decision_id)


@router.get("/reports")
def list_reports(backend: TheBackend, after: After = 0, limit: Limit = 50) -> Page[Reported]:
    """Reported comments that nobody has decided, the least likely to be normal first."""
    return reports.ranked(backend, after, limit)


@router.get("/trends")
def get_trends(
    backend: TheBackend,
    days: Annotated[int, Query(ge=1, le=730)] = 30,
    language: TallyLanguage | None = None,
    recounted: bool = False,
) -> Trends:
    """Days from before an upgrade keep the figures that they had, unless `recounted`."""
    return trends.trends(backend, days, language, recounted=recounted)
