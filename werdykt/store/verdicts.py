"""Stored verdicts."""

import hashlib
import secrets
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Any, NamedTuple, Self

from sqlalchemy import ColumnElement, Connection, Select, or_, select

from werdykt.case import CaseState, Standing
from werdykt.errors import RefusedError
from werdykt.records import StoredVerdict
from werdykt.store.tables import cases, verdicts
from werdykt.text.spelling import fold
from werdykt.verdict import LONGEST_NAME, MOST_CHARACTERS, Comment, Verdict

_NOT_IN_RESULT = {"text", "ref", "verdict_id", "needs_review", "review_reasons"}
_OF_THE_CASE = cases.c["opened_at", "reasons", "escalated", "claimed_by", "lease_until"]
_STATE_COLUMNS = (
    "revision", "decided_at", "disputed_at", "reanalysis_due", "appealed", "hard", "flagged",
    "superseded_by", "erased",
)  # fmt: skip
_TEXTS = ("text", "context")
_PAGE = 4_000_000  # characters
_A_SPAN = 60  # characters, as JSON
_ADDING = verdicts.insert().returning(verdicts.c.verdict_id, verdicts.c.seq)


class TextKeys(NamedTuple):
    """What a text is found by."""

    folded: str
    text_hash: str

    @classmethod
    def of(cls, text: str) -> Self:
        plain = text if len(text) > MOST_CHARACTERS else " ".join(text.casefold().split())
        digest = hashlib.sha256(plain.encode()).hexdigest()[:32]
        return cls(searchable(text[:MOST_CHARACTERS])[: 2 * MOST_CHARACTERS], digest)


class New(NamedTuple):
    """A comment to be stored."""

    comment: Comment
    state: CaseState
    keys: TextKeys
    sent_at: datetime


@dataclass(frozen=True, kw_only=True)
class VerdictRow:
    """A row of `verdicts`, with its open case if it has one. An erased one has no comment."""

    seq: int
    verdict_id: str
    site: str
    ref: str | None
    author: str | None
    thread: str | None
    language: str | None
    score: float | None
    folded: str | None
    text_hash: str | None
    received_at: datetime
    sent_at: datetime | None
    opened_at: datetime | None
    escalated: bool | None
    claimed_by: str | None
    lease_until: datetime | None
    reanalysis_due: datetime | None
    superseded_by: str | None
    erased: bool
    columns: Mapping[Any, Any]  # all of them, for `store/` alone

    @classmethod
    def of(cls, columns: Mapping[Any, Any]) -> Self:
        return cls(**{name: columns[name] for name in _ROW_FIELDS}, columns=columns)

    @property
    def standing(self) -> Standing:
        return Standing(**self._named(*(field.name for field in fields(Standing))))

    @property
    def comment(self) -> Comment:
        return Comment(**self.columns["comment"], **self._named("ref", "author", "thread"))

    @property
    def machine_verdict(self) -> Verdict:
        named = self._named("verdict_id", "ref")
        return Verdict(**self.columns["result"], **named, text=self.columns["comment"]["text"])

    @property
    def verdict(self) -> Verdict:
        """As it stands now."""
        return Verdict(**self._present(), text=self.columns["comment"]["text"])

    @property
    def record(self) -> StoredVerdict:
        stored = self._named("received_at", "site", "author", "thread", "rule", "superseded_by")
        if self.columns["previous"] or self.standing.by_a_person:
            stored["decision_id"] = self.columns["revision"]
        return StoredVerdict(**(self.columns["comment"] | self._present() | stored))

    def has_text(self, text: str, keys: TextKeys) -> bool:
        stored: str = self.columns["comment"]["text"]
        return stored == text or (stored == kept_part(text) and self.text_hash == keys.text_hash)

    def _present(self) -> dict[str, Any]:
        present = self._named("verdict_id", "ref", "label", "action", "decided_by")
        reasons = self.columns["reasons"] or []
        review = {"needs_review": self.opened_at is not None, "review_reasons": reasons}
        return {**self.columns["result"], **present, **review}

    def _named(self, *names: str) -> dict[str, Any]:
        return {name: self.columns[name] for name in names}


_ROW_FIELDS = [field.name for field in fields(VerdictRow) if field.name != "columns"]


def with_cases(*, only_waiting: bool = False) -> Select[Any]:
    joined = verdicts.join(cases, isouter=not only_waiting)
    return select(verdicts, *_OF_THE_CASE).select_from(joined)


def fetch(db: Connection, query: Select[Any]) -> list[VerdictRow]:
    return [VerdictRow.of(columns) for columns in db.execute(query).mappings()]


def page(db: Connection, query: Select[Any], limit: int) -> tuple[list[VerdictRow], bool]:
    """The first rows, as many as fit in a listing, and whether there are more.

    The first release stored comments of any length. A listing cuts them as they would be cut now.
    """
    rows: list[VerdictRow] = []
    size, streamed = 0, {"stream_results": True, "max_row_buffer": 10}
    with db.execute(query.limit(limit + 1), execution_options=streamed) as found:
        for columns in found.mappings():
            if len(rows) == limit or size >= _PAGE:
                return rows, True
            comment, result = columns["comment"] or {}, columns["result"] or {}
            size += _size(comment, result)
            cut = {"comment": _kept_comment(comment), "result": _kept_result(result)}
            rows.append(VerdictRow.of({**columns, **cut}))
    return rows, False


def where(db: Connection, *conditions: ColumnElement[bool]) -> list[VerdictRow]:
    return fetch(db, with_cases().where(*conditions))


def get_even_if_erased(db: Connection, verdict_id: str, site: str | None = None) -> VerdictRow:
    """With a `site`, the verdicts of other sites do not exist."""
    found = where(db, verdicts.c.verdict_id == verdict_id) if verdict_id.isalnum() else []
    if not found or site not in (None, found[0].site):
        raise RefusedError(404, "not_found", "There is no such verdict. Check the verdict_id.")
    return found[0]


def get(db: Connection, verdict_id: str, site: str | None = None) -> VerdictRow:
    row = get_even_if_erased(db, verdict_id, site)
    if row.erased:
        raise RefusedError(
            410, "erased", "The comment was erased or has expired. Send it again for a new verdict."
        )
    return row


def by_ids(db: Connection, ids: Iterable[str]) -> dict[str, VerdictRow]:
    return {row.verdict_id: row for row in where(db, verdicts.c.verdict_id.in_(ids))}


def current_by_ref(db: Connection, site: str, refs: set[str]) -> dict[str | None, VerdictRow]:
    if not refs:
        return {}
    found = where(db, verdicts.c.ref.in_(refs), verdicts.c.superseded_by.is_(None))
    return {row.ref: row for row in found if row.site == site and not row.erased}


def wordings(row: VerdictRow) -> ColumnElement[bool]:
    """This verdict, and those of the wordings that the site sent before it."""
    if row.ref is None:
        return verdicts.c.seq == row.seq
    replaced = verdicts.c.superseded_by.is_not(None) | verdicts.c.erased
    stored_late = verdicts.c.superseded_by == row.verdict_id
    up_to_it = or_(verdicts.c.seq == row.seq, (verdicts.c.seq < row.seq) & replaced, stored_late)
    return (verdicts.c.ref == row.ref) & of_site(row.site) & up_to_it


def before(db: Connection, row: VerdictRow) -> list[VerdictRow]:
    """The earlier wordings that are still kept, the newest first."""
    query = with_cases().where(wordings(row), verdicts.c.seq != row.seq, ~verdicts.c.erased)
    return fetch(db, query.order_by(verdicts.c.seq.desc()))


def of_site(site: str | ColumnElement[str]) -> ColumnElement[bool]:
    """To go beside a narrower condition: written so that SQLite uses that one's index."""
    return verdicts.c.site + "" == site


def owing_reanalysis(db: Connection, at: datetime) -> VerdictRow | None:
    due = verdicts.c.reanalysis_due
    return next(iter(fetch(db, with_cases().where(due.is_not(None), due < at).limit(1))), None)


def new_id() -> str:
    """Unguessable, but in order of time, which keeps the index compact."""
    return f"{time.time_ns() // 10**6:012x}{secrets.token_hex(10)}"


def add(db: Connection, site: str, new: Sequence[New], at: datetime) -> dict[str, int]:
    """The number that each verdict's id gets."""
    rows = [
        _row(comment, state, keys) | {"site": site, "sent_at": sent_at, "received_at": at}
        for comment, state, keys, sent_at in new
    ]
    return {row.verdict_id: row.seq for row in db.execute(_ADDING, rows)}


def add_imported(
    db: Connection, site: str, keyed: Mapping[str, tuple[Comment, CaseState]], at: datetime
) -> dict[str, int]:
    """They count as received now, so that they are kept for the full term."""
    arrival = {"site": site, "sent_at": None, "received_at": at}
    rows = [
        _row(comment, state, TextKeys.of(comment.text)) | arrival | {"import_key": key}
        for key, (comment, state) in keyed.items()
    ]
    return {row.verdict_id: row.seq for row in db.execute(_ADDING, rows)}


def update(db: Connection, row: VerdictRow, **values: Any) -> None:
    db.execute(verdicts.update().where(verdicts.c.seq == row.seq).values(values))


def state_fields(row: VerdictRow) -> dict[str, Any]:
    """The part of a `CaseState` that this table holds."""
    previous = row.columns["previous"]
    return {name: row.columns[name] for name in _STATE_COLUMNS} | {
        "verdict_id": row.verdict_id,
        "machine": row.machine_verdict,
        "standing": row.standing,
        "previous": previous and Standing(**previous),
    }


def state_columns(state: CaseState) -> dict[str, Any]:
    result = state.machine.model_dump(mode="json", exclude=_NOT_IN_RESULT, exclude_defaults=True)
    closed = [] if state.waiting else [reason.model_dump() for reason in state.reasons]
    return {
        **{name: getattr(state, name) for name in _STATE_COLUMNS},
        **vars(state.standing),
        "result": _kept_result(result),
        "score": state.machine.score,
        "previous": state.previous and asdict(state.previous),
        "closed_reasons": closed or None,
    }


def searchable(text: str) -> str:
    return " ".join(fold(text).replace("\0", " ").split())


def kept_part(text: str) -> str:
    """One character over the limit, so that what is left of a text is never read as all of it."""
    return text[: MOST_CHARACTERS + 1]


def _kept_comment(comment: dict[str, Any]) -> dict[str, Any]:
    return comment | {name: kept_part(comment[name]) for name in _TEXTS if name in comment}


def _kept_result(result: dict[str, Any]) -> dict[str, Any]:
    echoed = result.get("id")
    return result | {"id": echoed[:LONGEST_NAME]} if isinstance(echoed, str) else result


def _size(comment: dict[str, Any], result: dict[str, Any]) -> int:
    marks = sum(len(part.get("spans", ())) for part in (result, *result.get("findings", ())))
    texts = [str(result.get("id")), *(comment.get(name, "") for name in _TEXTS)]
    return sum(map(len, texts)) + _A_SPAN * marks


def _row(comment: Comment, state: CaseState, keys: TextKeys) -> dict[str, Any]:
    sent = comment.model_dump(
        mode="json", exclude={"id", "ref", "author", "thread"}, exclude_none=True
    )
    return {
        "verdict_id": state.verdict_id,
        "ref": comment.ref,
        "author": comment.author,
        "thread": comment.thread,
        "language": state.machine.language,
        "comment": _kept_comment(sent),
        **keys._asdict(),
        "audit": "audit" in state.codes,
        **state_columns(state),
    }
