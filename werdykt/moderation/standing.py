"""The one way in which a stored verdict's label and action change."""

from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection

from werdykt.store import events, history, verdicts
from werdykt.store.verdicts import Kept, Standing


def change(db: Connection, kept: Kept, new: Standing, kind: str, by: str, **facts: Any) -> None:
    """Its history and its event are part of the same transaction."""
    verdicts.update(db, kept, **asdict(new))
    history.append(
        db, kept, kind, by, **(facts | {"label": new.label, "action": new.action, "rule": new.rule})
    )
    ref, before = kept.row["ref"], kept.standing.action
    events.emit(
        db,
        f"verdict.{kind}",
        kept.verdict_id,
        ref,
        new.label,
        new.action,
        previous_action=before,
        decided_by=new.decided_by,
    )
