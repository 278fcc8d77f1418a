"""Comments picked for the judge, and its labels of them. They are kept apart from all verdicts."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, Executable, Select, func, select

from werdykt.store.tables import job_rows, judge_labels, now, verdicts
from werdykt.verdict import Comment, Verdict

_STREAMED = {"yield_per": 50}
_LABELLED = judge_labels.c.score.is_not(None)


class Unlabelled(NamedTuple):
    """A comment that could be put to the judge."""

    comment: Comment
    language: str | None
    score: float
    seq: int | None = None  # its verdict's; None if it is from a file

    @property
    def wording(self) -> str:
        plain = " ".join(self.comment.text.casefold().split())
        return hashlib.sha256(plain.encode(errors="replace")).hexdigest()[:32]


class Label(NamedTuple):
    wording: str
    comment: Comment
    language: str | None
    score: float | None  # None until the judge has answered


def in_traffic(db: Connection, limit: int) -> Iterator[Unlabelled]:
    """The newest that nobody has decided. The audit stays out of all learning."""
    query = select(*verdicts.c["comment", "result", "seq"]).where(
        verdicts.c.decided_at.is_(None), verdicts.c.superseded_by.is_(None), ~verdicts.c.audit
    )
    query = query.where(~verdicts.c.erased).order_by(verdicts.c.seq.desc()).limit(limit)
    with db.execute(query, execution_options=_STREAMED) as rows:
        for comment, result, seq in rows:
            yield from _if_suitable(Comment(**comment), result, seq)


def in_job(db: Connection, job: str, limit: int) -> Iterator[Unlabelled]:
    query = select(*job_rows.c["result", "author", "ref"]).where(job_rows.c.job == job)
    query = query.where(job_rows.c.result.is_not(None)).order_by(job_rows.c.position).limit(limit)
    with db.execute(query, execution_options=_STREAMED) as rows:
        for result, author, ref in rows:
            yield from _if_suitable(Comment(text=result["text"], author=author, ref=ref), result)


def among(analysed: Iterable[tuple[Comment, Verdict]]) -> Iterator[Unlabelled]:
    for comment, verdict in analysed:
        yield from _if_suitable(comment, verdict.model_dump())


def _if_suitable(
    comment: Comment, result: Mapping[str, Any], seq: int | None = None
) -> Iterator[Unlabelled]:
    """What a check has found, such as personal data or self-harm, is no lesson in toxicity."""
    if (score := result.get("screen_score")) is not None and not result.get("findings"):
        yield Unlabelled(comment, result.get("language"), score, seq)


def wordings(db: Connection) -> set[str]:
    return set(db.scalars(select(judge_labels.c.wording)))


def add(db: Connection, picked: Iterable[Unlabelled]) -> None:
    """Only a file's comments are copied. A stored one is erased with its verdict."""
    known, at = wordings(db), now()
    for each in picked:
        if each.wording not in known:
            comment, row = each.comment, {"wording": each.wording, "language": each.language}
            copy = {
                "comment": comment.model_dump(include={"text", "format"}),
                "author": comment.author,
                "ref": comment.ref,
            }
            origin = copy if each.seq is None else {"seq": each.seq}
            db.execute(judge_labels.insert().values(at=at, **row, **origin))


def waiting(db: Connection) -> list[Label]:
    """Always in one order, so that a batch that was sent can be found again."""
    return _labels(db, _with_comments().where(~_LABELLED).order_by(judge_labels.c.wording))


def labelled(db: Connection, after: str, limit: int) -> list[Label]:
    """Where a person has decided since, the judge's word no longer counts."""
    query = _with_comments().where(
        _LABELLED, judge_labels.c.wording > after, verdicts.c.decided_at.is_(None)
    )
    return _labels(db, query.order_by(judge_labels.c.wording).limit(limit))


def count(db: Connection) -> int:
    return db.scalar(select(func.count()).where(_LABELLED)) or 0


def answer(db: Connection, wording: str, score: float, judge: str) -> None:
    own = judge_labels.update().where(judge_labels.c.wording == wording)
    db.execute(own.values(score=score, judge=judge))


def drop_waiting(db: Connection) -> None:
    db.execute(judge_labels.delete().where(~_LABELLED))


def any_older(db: Connection, moment: datetime) -> bool:
    return db.scalar(select(judge_labels.c.wording).where(judge_labels.c.at < moment)) is not None


def forget(db: Connection, before: datetime) -> int:
    return db.execute(judge_labels.delete().where(judge_labels.c.at < before)).rowcount


def _with_comments() -> Select[Any]:
    own = judge_labels.c["wording", "comment", "language", "score"]
    return select(*own, verdicts.c.comment).outerjoin_from(judge_labels, verdicts)


def _labels(db: Connection, query: Executable) -> list[Label]:
    return [
        Label(wording, Comment(**(copy or stored)), language, score)
        for wording, copy, language, score, stored in db.execute(query)
        if copy or stored
    ]
