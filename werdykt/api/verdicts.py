from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from werdykt.access.accounts import chosen_site
from werdykt.access.roles import confined_to, require
from werdykt.api.dependencies import (
    ADMITTED,
    MODERATOR,
    SERVICE,
    After,
    ChosenSite,
    Deciding,
    Limit,
    Service,
    TheBackend,
)
from werdykt.moderation import disputes, lookup, privacy, reports, statements, votes
from werdykt.records import (
    Decision,
    Dispute,
    Event,
    Page,
    Reanalysis,
    Report,
    ReportReceipt,
    Statement,
    StoredVerdict,
)
from werdykt.store.search import Search
from werdykt.verdict import Tongue

router = APIRouter(tags=["Verdicts"], dependencies=[SERVICE])


class Question(Search):
    explain_in: Tongue | None = None
    """The language of rationales and findings. By default, as they were first given."""


@router.get("/verdicts")
def search_verdicts(
    wanted: Annotated[Question, Query()], caller: Service, backend: TheBackend
) -> Page[StoredVerdict]:
    """Newest first. A service may search only by `ref`. Follow `next` even past an empty page."""
    if not wanted.ref:
        require(caller, "moderator")
    site = wanted.site and chosen_site(backend.database, caller, wanted.site)
    allowed = wanted.but(site=site or confined_to(caller))
    return lookup.find(backend, caller, allowed, wanted.explain_in)


@router.get("/verdicts/{verdict_id}")
def get_verdict(
    verdict_id: str, caller: Service, backend: TheBackend, explain_in: Tongue | None = None
) -> StoredVerdict:
    return lookup.verdict(backend, caller, verdict_id, explain_in)


@router.delete("/verdicts/{verdict_id}", status_code=204)
def erase_verdict(verdict_id: str, caller: Service, backend: TheBackend) -> None:
    """Erase the comment, and its earlier wordings."""
    privacy.erase_verdict(backend, caller, verdict_id)


@router.post("/verdicts/{verdict_id}/disputes", dependencies=[ADMITTED])
def dispute(
    verdict_id: str, caller: Service, backend: TheBackend, objection: Dispute | None = None
) -> Reanalysis:
    """Analyse more deeply, the first time, and put the case before a person."""
    return disputes.dispute(backend, caller, verdict_id, objection or Dispute())


@router.post("/verdicts/{verdict_id}/reports")
def report(verdict_id: str, given: Report, caller: Service, backend: TheBackend) -> ReportReceipt:
    """A reader flags a comment. One `reporter` counts once, but may add that it is `illegal`."""
    return reports.report(backend, caller, verdict_id, **dict(given))


@router.put("/verdicts/{verdict_id}/decision")
def pass_on_decision(
    verdict_id: str, decision: Decision, caller: Deciding, backend: TheBackend
) -> StoredVerdict:
    """A person on your site decided, whatever stood before. It is harmless to repeat.

    It needs a key made with `--may-decide`, or an admin. Its event has `details.by_site`.
    """
    return votes.pass_on(backend, caller, verdict_id, decision)


@router.get("/verdicts/{verdict_id}/statement")
def get_statement(
    verdict_id: str, caller: Service, backend: TheBackend, language: Tongue | None = None
) -> Statement:
    """Reasons to show the author of a held or rejected comment. They quote it: escape them.

    After a `self_harm` finding it is a message of support, even if the comment is published.
    """
    return statements.statement(backend, caller, verdict_id, language)


@router.get("/events")
def list_events(
    site: ChosenSite, backend: TheBackend, after: After = 0, limit: Limit = 100
) -> Page[Event]:
    """Every change to a site's verdicts, in order. Remember the last `sequence`."""
    return lookup.changes(backend, site, after, limit)


@router.get("/hard-cases", dependencies=[MODERATOR], response_class=StreamingResponse)
def export_hard_cases(backend: TheBackend) -> StreamingResponse:
    """Disputed and overturned comments as JSON Lines, for `werdykt train --hard-cases`."""
    return StreamingResponse(lookup.hard_cases(backend), media_type="application/jsonl")
