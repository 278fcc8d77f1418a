"""Stored verdicts."""

import hashlib
import secrets
import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Any, Self

from sqlalchemy import ColumnElement, Connection, RowMapping, Select, select

from werdykt.errors import RefusedError
from werdykt.records import StoredVerdict
from werdykt.store.tables import cases, verdicts
from werdykt.text.spelling import fold
from werdykt.verdict import MOST_CHARACTERS, Action, Comment, Label, Notice, Side, Verdict

_NOT_IN_RESULT = {"text", "ref", "verdict_id", "needs_review", "review_reasons"}
_ADDING = verdicts.insert().returning(verdicts.c.verdict_id, verdicts.c.seq)


@dataclass(frozen=True)
class Standing:
    """What is in force for a comment, and on whose word."""

    label: Label | None
    action: Action
    decided_by: str
    rule: str | None = None
    decision: Side | None = None
    deciders: list[str] | None = None

    @classmethod
    def of(cls, verdict: Verdict) -> Self:
        return cls(verdict.label, verdict.action, verdict.decided_by)

    @property
    def by_a_person(self) -> bool:
        return self.decided_by == "moderator"


@dataclass(frozen=True)
class Kept:
    """A row of `verdicts`, with its open case if it has one."""

    row: RowMapping

    @property
    def seq(self) -> int:
        return int(self.row["seq"])

    @property
    def verdict_id(self) -> str:
        return str(self.row["verdict_id"])

    @property
    def waiting(self) -> bool:
        return self.row["opened_at"] is not None

    @property
    def reasons(self) -> list[Notice]:
        return [Notice(**reason) for reason in self.row["reasons"] or ()]

    @property
    def standing(self) -> Standing:
        return Standing(**{field.name: self.row[field.name] for field in fields(Standing)})

    @property
    def comment(self) -> Comment:
        return Comment(**self.row["comment"], **self._columns("ref", "author", "thread"))

    @property
    def machine_verdict(self) -> Verdict:
        named = self._columns("verdict_id", "ref")
        return Verdict(**self.row["result"], **named, text=self.row["comment"]["text"])

    @property
    def verdict(self) -> Verdict:
        """As it stands now."""
        return Verdict(**self._present(), text=self.row["comment"]["text"])

    @property
    def record(self) -> StoredVerdict:
        kept = self._columns("received_at", "author", "thread", "rule", "superseded_by")
        return StoredVerdict(**(self.row["comment"] | self._present() | kept))

    def _present(self) -> dict[str, Any]:
        present = self._columns("verdict_id", "ref", "label", "action", "decided_by")
        review = {"needs_review": self.waiting, "review_reasons": self.reasons}
        return {**self.row["result"], **present, **review}

    def _columns(self, *names: str) -> dict[str, Any]:
        return {name: self.row[name] for name in names}


def with_cases(*, only_waiting: bool = False) -> Select[Any]:
    of_case = (column for column in cases.c if column.name != "seq")
    return select(verdicts, *of_case).select_from(verdicts.join(cases, isouter=not only_waiting))


def fetch(db: Connection, query: Select[Any]) -> list[Kept]:
    return [Kept(row) for row in db.execute(query).mappings()]


def where(db: Connection, *conditions: ColumnElement[bool]) -> list[Kept]:
    return fetch(db, with_cases().where(*conditions))


def get_even_if_erased(db: Connection, verdict_id: str) -> Kept:
    found = where(db, verdicts.c.verdict_id == verdict_id) if verdict_id.isalnum() else []
    if not found:
        raise RefusedError(404, "not_found", "There is no such verdict. Check the verdict_id.")
    return found[0]


def get(db: Connection, verdict_id: str) -> Kept:
    kept = get_even_if_erased(db, verdict_id)
    if kept.row["erased"]:
        raise RefusedError(
            410, "erased", "The comment was erased or has expired. Send it again for a new verdict."
        )
    return kept


def get_current(db: Connection, verdict_id: str) -> Kept:
    """A verdict that can still be acted on."""
    kept = get(db, verdict_id)
    if newer := kept.row["superseded_by"]:
        raise RefusedError(
            409, "superseded", f"The comment has been edited. Use its new verdict, {newer}."
        )
    return kept


def by_ids(db: Connection, ids: Iterable[str]) -> dict[str, Kept]:
    return {kept.verdict_id: kept for kept in where(db, verdicts.c.verdict_id.in_(ids))}


def current_by_ref(db: Connection, refs: set[str]) -> dict[str, Kept]:
    found = where(db, verdicts.c.ref.in_(refs), verdicts.c.superseded_by.is_(None)) if refs else []
    return {kept.row["ref"]: kept for kept in found if not kept.row["erased"]}


def new_id() -> str:
    """Unguessable, but in order of time, which keeps the index compact."""
    return f"{time.time_ns() // 10**6:012x}{secrets.token_hex(10)}"


def add(db: Connection, pairs: Sequence[tuple[Comment, Verdict]], at: datetime) -> list[int]:
    rows = [_row(comment, verdict, at) for comment, verdict in pairs]
    added = db.execute(_ADDING, rows)
    numbers = {row.verdict_id: row.seq for row in added}
    return [numbers[verdict.verdict_id] for _, verdict in pairs]


def update(db: Connection, kept: Kept, **values: Any) -> None:
    db.execute(verdicts.update().where(verdicts.c.seq == kept.seq).values(values))


def result_columns(verdict: Verdict) -> dict[str, Any]:
    result = verdict.model_dump(mode="json", exclude=_NOT_IN_RESULT, exclude_defaults=True)
    return {"result": result, "score": verdict.score}


def searchable(text: str) -> str:
    return " ".join(fold(text).replace("\0", " ").split())


def _row(comment: Comment, verdict: Verdict, at: datetime) -> dict[str, Any]:
    return {
        "verdict_id": verdict.verdict_id,
        "received_at": at,
        "ref": comment.ref,
        "author": comment.author,
        "thread": comment.thread,
        "language": verdict.language,
        "comment": comment.model_dump(
            mode="json", exclude={"id", "ref", "author", "thread"}, exclude_none=True
        ),
        "folded": searchable(comment.text[:MOST_CHARACTERS]),
        "text_hash": hashlib.sha256(" ".join(comment.text.casefold().split()).encode()).hexdigest()[
            :32
        ],
        "flagged": verdict.needs_review or verdict.action != "publish",
        "audit": any(reason.code == "audit" for reason in verdict.review_reasons),
        **asdict(Standing.of(verdict)),
        **result_columns(verdict),
    }
