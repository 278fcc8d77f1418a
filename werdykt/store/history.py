"""Who did what to a verdict, when and why. Only erasure ever changes a line."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, select

from werdykt.records import Entry
from werdykt.store.tables import history, now, verdicts
from werdykt.store.verdicts import Kept
from werdykt.verdict import Verdict


def append(db: Connection, kept: Kept, kind: str, by: str, **facts: Any) -> None:
    db.execute(history.insert().values(seq=kept.seq, at=now(), kind=kind, by=by, **facts))


def begin(db: Connection, numbered: Sequence[tuple[int, Verdict]], by: str, at: datetime) -> None:
    first = {"at": at, "kind": "analysed", "by": by}
    db.execute(history.insert(), [{"seq": seq, **first, **facts_of(v)} for seq, v in numbered])


def facts_of(verdict: Verdict) -> dict[str, Any]:
    models = " + ".join(name for _, name in verdict.models if name) or None
    return {
        "label": verdict.label,
        "action": verdict.action,
        "score": verdict.score,
        "model": models,
    }


def of(db: Connection, kept: Kept) -> list[Entry]:
    """Oldest first, from the comment's first verdict on if it has been edited."""
    ref = kept.row["ref"]
    same_comment = verdicts.c.seq == kept.seq if ref is None else verdicts.c.ref == ref
    query = (
        select(history, verdicts.c.verdict_id)
        .join(verdicts)
        .where(same_comment, verdicts.c.seq <= kept.seq)
    )
    return [Entry(**row) for row in db.execute(query.order_by(history.c.id)).mappings()]
