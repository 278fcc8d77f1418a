"""Reading stored verdicts."""

import json
from collections.abc import Iterator
from typing import TypeVar

from sqlalchemy import Connection

from werdykt.access.roles import confined_to
from werdykt.moderation import PHRASES
from werdykt.moderation.backend import Backend
from werdykt.pipelines.retelling import retold
from werdykt.records import Caller, Event, Page, StoredVerdict
from werdykt.store import events, history, search, verdicts
from werdykt.store.search import Search
from werdykt.store.verdicts import VerdictRow
from werdykt.verdict import Tongue, Verdict

AnyVerdict = TypeVar("AnyVerdict", bound=Verdict)


def verdict(
    backend: Backend, caller: Caller, verdict_id: str, tongue: Tongue | None = None
) -> StoredVerdict:
    with backend.database.reading() as db:
        row = verdicts.get(db, verdict_id, confined_to(caller))
        return shown_to(caller, with_history(db, row, tongue))


def with_history(db: Connection, row: VerdictRow, tongue: Tongue | None = None) -> StoredVerdict:
    return told(row, tongue).but(history=history.of(db, row))


def told(row: VerdictRow, tongue: Tongue | None) -> StoredVerdict:
    """With its rationale and findings in that language; without one, as they were first given."""
    if tongue is None:
        return row.record
    return row.record.but(**retold(row.machine_verdict, row.comment.format, tongue))


def shown_to(caller: Caller, verdict: AnyVerdict) -> AnyVerdict:
    """A service may show an author all that it gets."""
    return for_its_author(verdict) if caller.role == "service" else verdict


def for_its_author(verdict: AnyVerdict) -> AnyVerdict:
    """Without what reporters said, which could give them away."""
    if any(reason.code == "illegal" for reason in verdict.review_reasons):
        plain = PHRASES.speaking(verdict.language).notice("noticed").but(code="reported")
        others = (r for r in verdict.review_reasons if r.code not in ("illegal", plain.code))
        verdict = verdict.but(review_reasons=[*others, plain])
    if not isinstance(verdict, StoredVerdict):
        return verdict
    unsaid = dict.fromkeys(("rule", "reason", "illegal"))
    lines = [e.but(**unsaid) if e.kind == "reported" else e for e in verdict.history]
    return verdict.but(history=lines)


def find(
    backend: Backend, caller: Caller, wanted: Search, tongue: Tongue | None = None
) -> Page[StoredVerdict]:
    """Only a search by `ref` comes with histories."""
    with backend.database.reading() as db:
        found, cursor = search.search(db, wanted)
        if wanted.ref:  # of two edits that raced, the earlier may have been stored later
            found.sort(key=lambda row: row.sent_at or row.received_at, reverse=True)
        items = [
            shown_to(caller, with_history(db, row, tongue)) if wanted.ref else told(row, tongue)
            for row in found
        ]
    return Page(items=items, next=None if cursor is None else str(cursor))


def changes(backend: Backend, site: str, after: int, limit: int) -> Page[Event]:
    with backend.database.reading() as db:
        items = events.after(db, site, after, limit, prefix="verdict.")
    return Page(items=items, next=str(items[-1].sequence) if items else None)


def hard_cases(backend: Backend) -> Iterator[str]:
    """Disputed and overturned comments, as JSON Lines. `toxic` is null until a person decides."""
    after = 0
    while True:
        with backend.database.reading() as db:
            page = search.hard_cases(db, after, limit=500)
        if not page:
            return
        yield "".join(json.dumps(_hard_case(row), ensure_ascii=False) + "\n" for row in page)
        after = page[-1].seq


def _hard_case(row: VerdictRow) -> dict[str, object]:
    decision, comment = row.standing.decision, row.comment
    return {
        "id": row.verdict_id,
        "text": comment.text,
        "context": comment.context,
        "lang": row.language,
        "toxic": None if decision is None else int(decision == "toxic"),
        "model_score": row.score,
    }
