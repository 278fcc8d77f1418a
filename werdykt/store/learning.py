"""What a model learns from, and the state of learning in the background."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, or_, select

from werdykt.pipelines.policy import SPAM
from werdykt.records import LearningRun
from werdykt.store.tables import learners, now, verdicts
from werdykt.verdict import Comment, Side

_IS_SPAM = func.coalesce(verdicts.c.rule, "") == SPAM
# The audit is kept for calibrating what has been learned.
_DECIDED = verdicts.c.decided_at.is_not(None) & ~verdicts.c.audit & ~verdicts.c.erased
_ON_TOXICITY = _DECIDED & verdicts.c.decision.is_not(None)
_ON_SPAM = _DECIDED & _IS_SPAM & (verdicts.c.decided_by == "moderator")


class Material(NamedTuple):
    comment: Comment
    verdict_id: str
    language: str | None
    decision: Side | None
    spam: bool


class Learner(NamedTuple):
    run: LearningRun | None = None
    holder: str | None = None
    lease_until: datetime | None = None

    @property
    def is_unattended(self) -> bool:
        """Nobody has begun the run, or whoever did has crashed."""
        held = self.lease_until is not None and self.lease_until > now()
        return bool(self.run and self.run.under_way) and not held


def decided(db: Connection, limit: int, *, spam: bool = False) -> Sequence[int]:
    """Their numbers, newest first."""
    query = select(verdicts.c.seq).where(_ON_SPAM if spam else _ON_TOXICITY)
    newest_first = verdicts.c.decided_at.desc(), verdicts.c.seq.desc()
    return db.scalars(query.order_by(*newest_first).limit(limit)).all()


def count_decided(db: Connection, since: datetime | None = None) -> int:
    """An imported decision is as new as its import."""
    query = select(func.count()).where(_DECIDED, or_(_ON_TOXICITY, _ON_SPAM))
    if since:
        query = query.where(or_(verdicts.c.decided_at > since, verdicts.c.received_at > since))
    return db.scalar(query) or 0


def traffic(db: Connection, limit: int) -> Sequence[int]:
    """The numbers of the newest comments, decided or not."""
    query = select(verdicts.c.seq).where(~verdicts.c.erased, ~_IS_SPAM)
    return db.scalars(query.order_by(verdicts.c.seq.desc()).limit(limit)).all()


def material(db: Connection, numbers: Sequence[int]) -> list[Material]:
    """In the order given, without any that have been erased since."""
    columns = verdicts.c["seq", "comment", "verdict_id", "language", "decision"]
    query = select(*columns, _IS_SPAM).where(verdicts.c.seq.in_(numbers), ~verdicts.c.erased)
    found = {seq: Material(Comment(**text), *rest) for seq, text, *rest in db.execute(query)}
    return [found[seq] for seq in numbers if seq in found]


def texts(db: Connection, verdict_ids: Collection[str]) -> dict[str, str]:
    query = select(*verdicts.c["verdict_id", "comment"]).where(~verdicts.c.erased)
    rows = db.execute(query.where(verdicts.c.verdict_id.in_(verdict_ids)))
    return {verdict_id: comment["text"] for verdict_id, comment in rows}


def learner(db: Connection, encoder: str) -> Learner:
    """Each screen has its own, as it has its own model."""
    query = select(*learners.c[Learner._fields]).where(learners.c.encoder == encoder)
    run, *lease = db.execute(query).first() or (None,)
    return Learner(run and LearningRun(**run), *lease)


def save(db: Connection, encoder: str, state: Learner) -> None:
    run = state.run and state.run.model_dump(mode="json")
    _update(db, encoder, run=run, holder=state.holder, lease_until=state.lease_until)


def is_nightly(db: Connection) -> bool:
    """The choice is the site's, and outlasts an upgrade to another screen."""
    return db.scalar(select(learners.c.encoder).where(learners.c.nightly)) is not None


def set_nightly(db: Connection, encoder: str, nightly: bool) -> None:
    db.execute(learners.update().values(nightly=False))
    _update(db, encoder, nightly=nightly)


def _update(db: Connection, encoder: str, **values: Any) -> None:
    if not db.execute(learners.update().where(learners.c.encoder == encoder), values).rowcount:
        db.execute(learners.insert().values({"encoder": encoder, "nightly": False} | values))
