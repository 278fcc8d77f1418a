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

Overflow = Annotated[bool, Query(description="Also offer cases beyond today's capacity.")]


@router.get("/queue")
def list_queue(
    backend: TheBackend,
    site: SiteFilter,
    after: After = 0,
    limit: Limit = 50,
    overflow: Overflow = False,
    explain_in: Tongue | None = None,
) -> Queue:
    """List the cases that wait.

    The most urgent come first: danger; disputes and appeals; held comments; reported and failed
    ones; the random audit; the model's doubts. Listing claims nothing.
    """
    return queue.waiting(backend, after, limit, overflow=overflow, site=site, tongue=explain_in)


@router.post("/queue/claim", response_model=Case, responses={204: {"description": "Nothing waits"}})
def claim(
    caller: Moderator,
    backend: TheBackend,
    site: SiteFilter,
    overflow: Overflow = False,
    resume: Annotated[bool, Query(description="A case that you hold already comes first.")] = False,
    skip: Annotated[
        tuple[Name, ...], Query(max_length=100, description="The ids of cases to pass over.")
    ] = (),
    explain_in: Tongue | None = None,
) -> Case | Response:
    """Take the next case.

    Nobody else gets it until you vote, release it, or `lease_until` passes.
    """
    case = queue.claim(
        backend, caller, overflow=overflow, site=site, resume=resume, skip=skip, tongue=explain_in
    )
    return case or Response(status_code=204)


@router.get("/verdicts/{verdict_id}/claim")
def get_case(
    verdict_id: str, caller: Moderator, backend: TheBackend, explain_in: Tongue | None = None
) -> Case:
    """See a case without taking it.

    You get it if you hold it or could claim it. Otherwise the error says what became of it.

    Errors:
        409 decided: A person has decided it. Undo that first.
        409 claimed: Another moderator holds it.
        403 escalated: The case has gone to an admin.
        403 own_decision: It is an appeal against your decision.
        409 not_waiting: The comment is not in the queue.
        409 superseded: The comment was edited. Use the verdict named in its `superseded_by`.
        410 erased: The comment was erased, or its text has expired.
    """
    return queue.open_to(backend, caller, verdict_id, explain_in)


@router.put("/verdicts/{verdict_id}/claim", status_code=204)
def claim_case(verdict_id: str, caller: Moderator, backend: TheBackend) -> None:
    """Take this very case.

    If you hold it already, your lease starts anew.

    Errors:
        409 decided: A person has decided it. Undo that first.
        409 claimed: Another moderator holds it.
        403 escalated: The case has gone to an admin.
        403 own_decision: It is an appeal against your decision.
        409 not_waiting: The comment is not in the queue.
        409 superseded: The comment was edited. Use the verdict named in its `superseded_by`.
        410 erased: The comment was erased, or its text has expired.
    """
    queue.claim_case(backend, caller, verdict_id)


@router.delete("/verdicts/{verdict_id}/claim", status_code=204)
def release(verdict_id: str, caller: Moderator, backend: TheBackend) -> None:
    """Give a case back.

    It returns to the queue. If you do not hold it, nothing happens.

    Errors:
        410 erased: The comment was erased, or its text has expired.
    """
    queue.release(backend, caller, verdict_id)


@router.get("/verdicts/{verdict_id}/background")
def get_background(verdict_id: str, backend: TheBackend) -> Background:
    """Get what helps to decide a case.

    The author's record, like cases that wait, and how similar comments were decided.

    Errors:
        410 erased: The comment was erased, or its text has expired.
    """
    return background.background(backend, verdict_id)


@router.post("/verdicts/{verdict_id}/votes")
def vote(verdict_id: str, choice: Vote, caller: Moderator, backend: TheBackend) -> StoredVerdict:
    """Vote on a comment.

    Once the policy's `votes_needed` are in, the majority decides; without one, the case goes to an
    admin. The comment need not be in the queue, nor claimed by you. The same vote again changes
    nothing.

    Errors:
        409 decided: A person has decided it. Undo that first.
        409 claimed: Another moderator holds it.
        403 escalated: The case has gone to an admin.
        403 own_decision: It is an appeal against your decision.
        409 superseded: The comment was edited. Use the verdict named in its `superseded_by`.
        410 erased: The comment was erased, or its text has expired.
        422 unknown_rule: The policy has no such `rule`.
    """
    return votes.vote(backend, caller, verdict_id, choice)


@router.delete("/verdicts/{verdict_id}/votes")
def withdraw_vote(verdict_id: str, caller: Moderator, backend: TheBackend) -> StoredVerdict:
    """Take back your vote.

    This is for a case that still waits, as after an `unsure`. To take back a decision, undo it.

    Errors:
        409 decided: A person has decided it. Undo that first.
        409 claimed: Another moderator holds it.
        409 superseded: The comment was edited. Use the verdict named in its `superseded_by`.
        410 erased: The comment was erased, or its text has expired.
    """
    return votes.withdraw(backend, caller, verdict_id)


@router.post("/queue/votes")
def vote_in_bulk(choice: BulkVote, caller: Moderator, backend: TheBackend) -> Page[StoredVerdict]:
    """Vote on many like cases.

    For a raid: one vote on up to 500 waiting cases of one author, thread or text. It returns those
    that got the vote. It passes over any that you could not vote on, and danger that a person must
    read first.

    Errors:
        404 not_found: There is no such `verdict_id`.
        410 erased: The comment was erased, or its text has expired.
        422 unknown_rule: The policy has no such `rule`.
    """
    return Page(items=votes.vote_in_bulk(backend, caller, choice))


@router.post("/verdicts/{verdict_id}/undo")
def undo(
    verdict_id: str,
    caller: Moderator,
    backend: TheBackend,
    reason: Annotated[Reason | None, Body(description="Why, for the history.")] = None,
    decision_id: Annotated[
        int | None, Body(description="The verdict's, as you saw it. By default, whichever stands.")
    ] = None,
) -> StoredVerdict:
    """Take back a decision.

    What stood before it stands again, and the case returns to the queue.

    Errors:
        403 own_decision: The case would return as an appeal against your decision.
        409 decision_changed: Another decision has replaced that `decision_id`.
        409 nothing_to_undo: Nobody has decided it, and it has not expired.
        409 superseded: The comment was edited. Use the verdict named in its `superseded_by`.
        410 erased: The comment was erased, or its text has expired.
    """
    return votes.undo(backend, caller, verdict_id, reason, decision_id)


@router.get("/reports")
def list_reports(backend: TheBackend, after: After = 0, limit: Limit = 50) -> Page[Reported]:
    """List the reported comments.

    Those that nobody has decided, the most likely to be toxic first.
    """
    return reports.ranked(backend, after, limit)


@router.get("/trends")
def get_trends(
    backend: TheBackend,
    days: Annotated[
        int, Query(ge=1, le=730, description="How many, ending with today in UTC.")
    ] = 30,
    language: Annotated[
        TallyLanguage | None, Query(description="Count only comments in it. By default, all.")
    ] = None,
    recounted: Annotated[
        bool, Query(description="Count days from before an upgrade as later ones are counted.")
    ] = False,
) -> Trends:
    """Get the daily figures.

    Counts by day and language, the phrases that are rising, and the state of the queue, over all
    sites. Days from before an upgrade keep the figures that they had, unless `recounted`.
    """
    return trends.trends(backend, days, language, recounted=recounted)
