"""Removing a comment from everywhere it was kept. Its verdict stays, as a tombstone."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import ColumnElement, Connection, exists, select

from werdykt.case import Tier
from werdykt.store import authors
from werdykt.store.tables import (
    cases,
    evaluation_quotes,
    evaluations,
    fingerprints,
    history,
    job_rows,
    jobs,
    judge_labels,
    phrases,
    recent_texts,
    reports,
    verdicts,
    votes,
)
from werdykt.store.verdicts import VerdictRow, kept_part, of_site, wordings
from werdykt.store.verdicts import before as earlier_wordings
from werdykt.verdict import Notice, Verdict

_PERSONAL = (
    "comment", "result", "folded", "text_hash", "author", "thread", "decision", "previous",
    "closed_reasons", "reanalysis_due",
)  # fmt: skip
_ERASED = Notice(code="erased", message="The comment was erased.")
TOMBSTONE = Verdict(text="", action="hold", error=_ERASED)


def erase(db: Connection, numbers: Sequence[int]) -> None:
    for table in (cases, votes, phrases, reports, fingerprints, judge_labels):
        db.execute(table.delete().where(table.c.seq.in_(numbers)))
    ids = select(verdicts.c.verdict_id).where(verdicts.c.seq.in_(numbers))
    db.execute(recent_texts.delete().where(recent_texts.c.verdict_id.in_(ids)))
    db.execute(history.update().where(history.c.seq.in_(numbers)).values(reason=None))
    emptied = dict.fromkeys(_PERSONAL) | {"erased": True, "hard": False}
    db.execute(verdicts.update().where(verdicts.c.seq.in_(numbers)).values(emptied))
    authors.unlink_erased(db, numbers)


def erase_from_jobs(db: Connection, site: str, column: str, value: str) -> None:
    """The rows of the site's uploaded files with this `author` or `ref`, and quotes of them."""
    emptied = dict.fromkeys(["author", "ref", "comment"])
    result = TOMBSTONE.model_dump(mode="json")
    db.execute(
        job_rows.update()
        .where(job_rows.c[column] == value)
        .where(exists().where(jobs.c.id == job_rows.c.job, jobs.c.site == site))
        .values(**emptied, cells={}, result=result)
    )
    quotes, runs = evaluation_quotes.c, evaluations.c
    of_the_site = exists().where(runs.id == quotes.evaluation, runs.site == site)
    db.execute(evaluation_quotes.delete().where(quotes[column] == value, of_the_site))
    db.execute(judge_labels.delete().where(judge_labels.c[column] == value))  # they have no site


def erase_from_replies(db: Connection, row: VerdictRow) -> None:
    """The copies that other comments of its thread were sent with, as their `context`."""
    if row.erased or row.thread is None:
        return
    texts = {kept_part(wording.comment.text) for wording in (row, *earlier_wordings(db, row))}
    query = select(verdicts.c.seq, verdicts.c.comment).where(
        verdicts.c.thread == row.thread, of_site(row.site), ~verdicts.c.erased
    )
    for seq, comment in db.execute(query).all():
        if (context := comment.pop("context", None)) and kept_part(context) in texts:
            db.execute(verdicts.update().where(verdicts.c.seq == seq).values(comment=comment))


def with_earlier_wordings(db: Connection, row: VerdictRow) -> list[int]:
    return _numbers(db, wordings(row))


def expired(db: Connection, flagged: bool, before: datetime, limit: int) -> list[int]:
    """Danger is kept until a person has read it, and a labelled comment as long as its label."""
    conditions = ~verdicts.c.erased, verdicts.c.flagged == flagged, verdicts.c.received_at < before
    labelled = exists().where(judge_labels.c.seq == verdicts.c.seq)
    danger = exists().where(cases.c.seq == verdicts.c.seq, cases.c.tier == Tier.DANGER)
    return _numbers(db, *conditions, ~danger, ~labelled, limit=limit)


def _numbers(
    db: Connection, *conditions: ColumnElement[bool], limit: int | None = None
) -> list[int]:
    return list(db.scalars(select(verdicts.c.seq).where(*conditions).limit(limit)))
