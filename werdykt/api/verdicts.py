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
    """Search the verdicts.

    Newest first. A service may search only by `ref`, and only such a search gives histories. Follow
    `next` even past an empty page.

    Errors:
        403 forbidden: A service gave no `ref`, or named another `site` than its own.
    """
    if not wanted.ref:
        require(caller, "moderator")
    site = wanted.site and chosen_site(backend.database, caller, wanted.site)
    allowed = wanted.but(site=site or confined_to(caller))
    return lookup.find(backend, caller, allowed, wanted.explain_in)


@router.get("/verdicts/{verdict_id}")
def get_verdict(
    verdict_id: str, caller: Service, backend: TheBackend, explain_in: Tongue | None = None
) -> StoredVerdict:
    """Get a verdict as it stands.

    Its `action` follows what moderators have decided, and its `history` says how it came about.

    Errors:
        410 erased: The comment was erased, or its text has expired.
    """
    return lookup.verdict(backend, caller, verdict_id, explain_in)


@router.delete("/verdicts/{verdict_id}", status_code=204)
def erase_verdict(verdict_id: str, caller: Service, backend: TheBackend) -> None:
    """Erase a comment.

    Its earlier wordings go too, and this cannot be undone. Call it when a comment is deleted on
    your site. It is harmless to repeat.
    """
    privacy.erase_verdict(backend, caller, verdict_id)


@router.post("/verdicts/{verdict_id}/disputes", dependencies=[ADMITTED])
def dispute(
    verdict_id: str, caller: Service, backend: TheBackend, objection: Dispute | None = None
) -> Reanalysis:
    """Dispute a verdict.

    The case goes to a person and, the first time, the comment is analysed more deeply. That can
    hold a comment, but only a person frees one. A dispute of a moderator's decision is its one
    appeal, which somebody else hears.

    Errors:
        409 superseded: The comment was edited. Use the verdict named in its `superseded_by`.
        410 erased: The comment was erased, or its text has expired.
    """
    return disputes.dispute(backend, caller, verdict_id, objection or Dispute())


@router.post("/verdicts/{verdict_id}/reports")
def report(verdict_id: str, given: Report, caller: Service, backend: TheBackend) -> ReportReceipt:
    """Pass on a reader's report.

    It brings the comment to a person if the model finds it plausible, if enough readers report it,
    or if it names danger or is `illegal`. One `reporter` counts once, but may add that it is
    `illegal`.

    Errors:
        409 superseded: The comment was edited. Use the verdict named in its `superseded_by`.
        410 erased: The comment was erased, or its text has expired.
    """
    return reports.report(backend, caller, verdict_id, **dict(given))


@router.put("/verdicts/{verdict_id}/decision")
def pass_on_decision(
    verdict_id: str, decision: Decision, caller: Deciding, backend: TheBackend
) -> StoredVerdict:
    """Pass on what your own moderator decided.

    It stands whatever stood before, is learned as a vote is, and is harmless to repeat. Its event
    has `details.by_site`, so that you can pass over your own news.

    Errors:
        409 superseded: The comment was edited. Use the verdict named in its `superseded_by`.
        410 erased: The comment was erased, or its text has expired.
        422 unknown_rule: The policy has no such `rule`.
    """
    return votes.pass_on(backend, caller, verdict_id, decision)


@router.get("/verdicts/{verdict_id}/statement")
def get_statement(
    verdict_id: str,
    caller: Service,
    backend: TheBackend,
    language: Annotated[
        Tongue | None, Query(description="By default, the comment's, or else the site's usual one.")
    ] = None,
) -> Statement:
    """Get the reasons to show an author.

    They say why a comment was held or rejected, and how to appeal. They quote it, so escape them.

    After a `self_harm` finding it is a message of support, even if the comment is published.

    Errors:
        409 published: The comment is published, so there is nothing to explain.
        410 erased: The comment was erased, or its text has expired.
    """
    return statements.statement(backend, caller, verdict_id, language)


@router.get("/events")
def list_events(
    site: ChosenSite, backend: TheBackend, after: After = 0, limit: Limit = 100
) -> Page[Event]:
    """Follow the changes to a site's verdicts.

    Oldest first. Apply each `action` to the comment with that `ref`, and pass the last `sequence`
    as `after` next time.

    Errors:
        403 forbidden: A service named another `site` than its own.
    """
    return lookup.changes(backend, site, after, limit)


@router.get(
    "/hard-cases",
    dependencies=[MODERATOR],
    response_class=StreamingResponse,
    responses={200: {"content": {"application/jsonl": {}}}},
)
def export_hard_cases(backend: TheBackend) -> StreamingResponse:
    """Export disputed and overturned comments.

    One JSON object a line, for `werdykt train --hard-cases`. `toxic` is 1 or 0, or null until a
    person decides.
    """
    return StreamingResponse(lookup.hard_cases(backend), media_type="application/jsonl")
