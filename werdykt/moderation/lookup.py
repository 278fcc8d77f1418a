"""Reading stored verdicts."""

import json
from collections.abc import Iterator

from sqlalchemy import Connection

from werdykt.moderation.backend import Backend
from werdykt.records import Event, Page, StoredVerdict
from werdykt.store import events, history, search, verdicts
from werdykt.store.search import Search
from werdykt.store.verdicts import Kept


def verdict(backend: Backend, verdict_id: str) -> StoredVerdict:
    with backend.database.reading() as db:
        return with_history(db, verdicts.get(db, verdict_id))


def with_history(db: Connection, kept: Kept) -> StoredVerdict:
    return kept.record.but(history=history.of(db, kept))


def find(backend: Backend, wanted: Search) -> Page[StoredVerdict]:
    """Only a search by `ref` comes with histories."""
    with backend.database.reading() as db:
        found, cursor = search.search(db, wanted)
        items = [with_history(db, kept) if wanted.ref else kept.record for kept in found]
    return Page(items=items, next=None if cursor is None else str(cursor))


def changes(backend: Backend, after: int, limit: int) -> Page[Event]:
    with backend.database.reading() as db:
        items = events.after(db, after, limit, prefix="verdict.")
    return Page(items=items, next=str(items[-1].sequence) if items else None)


def hard_cases(backend: Backend) -> Iterator[str]:
    """Disputed and overturned comments, as JSON Lines. `toxic` is null until a person decides."""
    after = 0
    while True:
        with backend.database.reading() as db:
            page = search.hard_cases(db, after, limit=500)
        if not page:
            return
        yield "".join(json.dumps(_hard_case(kept), ensure_ascii=False) + "\n" for kept in page)
        after = page[-1].seq


def _hard_case(kept: Kept) -> dict[str, object]:
    decision, comment = kept.standing.decision, kept.comment
    return {
        "id": kept.verdict_id,
        "text": comment.text,
        "context": comment.context,
        "lang": kept.row["language"],
        "toxic": None if decision is None else int(decision == "toxic"),
        "model_score": kept.row["score"],
    }
