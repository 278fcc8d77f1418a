"""Evaluations and their reports. Quoted comments are kept apart, so that each can be erased."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, case, select

from werdykt.evalset.report import Report
from werdykt.records import Evaluation
from werdykt.store.tables import evaluation_quotes, evaluations, now
from werdykt.verdict import Comment

_WITHOUT_QUOTES = {"browser": {"__all__": {"shown"}}}


def add(db: Connection, run: Evaluation, site: str, lease_until: datetime) -> None:
    db.execute(evaluations.insert().values(**dict(run), site=site, lease_until=lease_until))


def get(db: Connection, run_id: str) -> Evaluation | None:
    row = db.execute(_runs().where(evaluations.c.id == run_id)).mappings().first()
    return Evaluation(**row) if row else None


def latest(db: Connection, limit: int) -> list[Evaluation]:
    query = _runs().order_by(evaluations.c.created_at.desc()).limit(limit)
    return [Evaluation(**row) for row in db.execute(query).mappings()]


def any_running(db: Connection) -> bool:
    return db.scalar(select(evaluations.c.id).where(_is_running())) is not None


def update_running(db: Connection, run_id: str, **values: Any) -> bool:
    """False, and nothing is written, if it has ended, was deleted or has lost its lease."""
    change = evaluations.update().where(evaluations.c.id == run_id, _is_running())
    return db.execute(change.values(values)).rowcount > 0


def finish(db: Connection, run_id: str, report: Report, by_row: Mapping[int, Comment]) -> None:
    """`by_row` tells whose each quoted comment is."""
    figures = report.model_dump(mode="json", exclude=_WITHOUT_QUOTES)
    quotes = [
        {
            "shelf": name,
            "position": position,
            "author": by_row[shown.row].author,
            "ref": by_row[shown.row].ref,
            "comment": shown.model_dump(mode="json"),
        }
        for name, shelf in report.browser
        for position, shown in enumerate(shelf.shown)
    ]
    if (
        update_running(db, run_id, state="done", done=evaluations.c.total, report=figures)
        and quotes
    ):
        db.execute(evaluation_quotes.insert().values(evaluation=run_id), quotes)


def report(db: Connection, run_id: str) -> Report | None:
    figures = db.scalar(select(evaluations.c.report).where(evaluations.c.id == run_id))
    if figures is None:
        return None
    quotes = evaluation_quotes.c
    for name, shelf in figures["browser"].items():
        query = select(quotes.comment).where(quotes.evaluation == run_id, quotes.shelf == name)
        shelf["shown"] = db.scalars(query.order_by(quotes.position)).all()
    return Report.model_validate(figures)


def delete(db: Connection, run_id: str) -> None:
    db.execute(evaluations.delete().where(evaluations.c.id == run_id))


def older(db: Connection, created_before: datetime) -> list[str]:
    old = evaluations.c.created_at < created_before
    return list(db.scalars(select(evaluations.c.id).where(old, ~_is_running())))


def _is_running() -> ColumnElement[bool]:
    return (evaluations.c.state == "running") & (evaluations.c.lease_until >= now())


def _runs() -> Select[Any]:
    """A server that is killed cannot say so, and its run's lease ends instead."""
    cut_off = (evaluations.c.state == "running") & ~_is_running()
    state = case((cut_off, "interrupted"), else_=evaluations.c.state).label("state")
    return select(*(evaluations.c[f] for f in Evaluation.model_fields if f != "state"), state)
