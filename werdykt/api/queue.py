from typing import Annotated

from fastapi import APIRouter, Body, Query, Response

from werdykt.api.needs import MODERATOR, After, Limit, Moderator, TheDesk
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
    Trends,
    Vote,
)

router = APIRouter(tags=["Review"], dependencies=[MODERATOR])

Overflow = Annotated[bool, Query(description="Go past today's capacity.")]


@router.get("/queue")
def list_queue(
    desk: TheDesk, after: After = 0, limit: Limit = 50, overflow: Overflow = False
) -> Queue:
    """Threats first, then appeals, then as the policy ranks."""
    return queue.waiting(desk, after, limit, overflow=overflow)


@router.post("/queue/claim", response_model=Case, responses={204: {"description": "Nothing waits"}})
def claim(caller: Moderator, desk: TheDesk, overflow: Overflow = False) -> Case | Response:
    """Take the next case. Nobody else gets it until you vote, release it, or the lease ends."""
    return queue.claim(desk, caller, overflow=overflow) or Response(status_code=204)


@router.delete("/verdicts/{verdict_id}/claim", status_code=204)
def release(verdict_id: str, caller: Moderator, desk: TheDesk) -> None:
    queue.release(desk, caller, verdict_id)


@router.get("/verdicts/{verdict_id}/background")
def get_background(verdict_id: str, desk: TheDesk) -> Background:
    return background.background(desk, verdict_id)


@router.post("/verdicts/{verdict_id}/votes")
def vote(verdict_id: str, choice: Vote, caller: Moderator, desk: TheDesk) -> StoredVerdict:
    """It needs no claim, unless somebody else holds one. The same vote again changes nothing."""
    return votes.vote(desk, caller, verdict_id, choice)


@router.post("/queue/votes")
def vote_in_bulk(choice: BulkVote, caller: Moderator, desk: TheDesk) -> Page[StoredVerdict]:
    """For a raid: one vote on up to 500 waiting cases of one author, thread or text."""
    return Page(items=votes.vote_in_bulk(desk, caller, choice))


@router.post("/verdicts/{verdict_id}/undo")
def undo(
    verdict_id: str,
    caller: Moderator,
    desk: TheDesk,
    reason: Annotated[Reason | None, Body(embed=True)] = None,
) -> StoredVerdict:
    """Take back the last decision, and reopen the case."""
    return votes.undo(desk, caller, verdict_id, reason)


@router.get("/reports")
def list_reports(desk: TheDesk, after: After = 0, limit: Limit = 50) -> Page[Reported]:
    """Reported comments that nobody has decided, the least likely to be normal first."""
    return reports.ranked(desk, after, limit)


@router.get("/trends")
def get_trends(desk: TheDesk, days: Annotated[int, Query(ge=1, le=730)] = 30) -> Trends:
    return trends.trends(desk, days)
