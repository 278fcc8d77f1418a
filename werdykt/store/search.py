"""Finding verdicts: by filters, by likeness, and by what people decided."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import Annotated, Any, NamedTuple

from pydantic import AwareDatetime, Field
from sqlalchemy import JSON, ColumnElement, Connection, Text, cast, exists, func, select

from werdykt.records import Likeness, SiteName
from werdykt.store import tallies
from werdykt.store.tables import cases, phrases, verdicts
from werdykt.store.verdicts import VerdictRow, of_site, page, searchable, with_cases
from werdykt.verdict import (
    CATEGORIES,
    LIKELY,
    MOST_CHARACTERS,
    Action,
    Comment,
    Decider,
    Label,
    Name,
    Side,
    Value,
)

# A text index would be one more place from which to erase, so text is scanned, a stretch a page.
_STRETCH = 25_000
_A_DECISION = 2_000  # characters on average; of longer comments, fewer are read
_EXACT = {"ref", "author", "thread", "label", "action", "decided_by"}
_LIKENESS = {"author": verdicts.c.author, "thread": verdicts.c.thread, "text": verdicts.c.text_hash}
_FLAGS = {
    "waiting": cases.c.seq.is_not(None),
    "failed": verdicts.c.label.is_(None),
    "overturned": tallies.CORRECTED,
    "expired_unread": tallies.UNREAD,
    "current": tallies.COUNTED,
}


class Decided(NamedTuple):
    comment: Comment
    verdict_id: str
    folded: str
    language: str | None
    decision: Side


class Search(Value):
    q: Name | None = None
    """Part of the text; case and diacritics do not matter."""
    site: SiteName | None = None
    """By default, every site that the caller may see."""
    ref: Name | None = None
    """The site's own name for a comment. It finds every wording of it."""
    author: Name | None = None
    """Exactly as it was sent with the comments."""
    thread: Name | None = None
    """Exactly as it was sent with the comments."""
    language: Name | None = None
    """An ISO 639 code, or `other` for all but `pl` and `en`."""
    label: Label | None = None
    """The one that stands now, which may be a moderator's."""
    action: Action | None = None
    """The one in force now."""
    decided_by: Decider | None = None
    """Who gave the action in force."""
    category: Annotated[str, Field(pattern=f"^({'|'.join(CATEGORIES)})$")] | None = None
    """One that the model found likely."""
    finding: Annotated[str, Field(pattern="^[a-z_]{1,50}$")] | None = None
    """The name of a check that found something."""
    phrase: Name | None = None
    """A highlighted phrase, as the trends list them."""
    waiting: bool = False
    """Only open cases."""
    failed: bool = False
    """Only comments without a label: the analysis failed, and no person has given one."""
    overturned: bool = False
    """Only comments whose score lies on the other side from a person's decision."""
    current: bool = False
    """Only what the trends count: no earlier wordings, nothing imported, and no `category` or
    `phrase` of a comment that a person found harmless."""
    expired_unread: bool = False
    """Only held comments that nobody read in time, and nobody has decided since."""
    since: (
        Annotated[AwareDatetime, Field(gt="2000-01-01T00:00:00Z", lt="9000-01-01T00:00:00Z")] | None
    ) = None
    """Received at this time or later. It needs a zone, as in `2026-05-01T00:00:00Z`."""
    until: (
        Annotated[AwareDatetime, Field(gt="2000-01-01T00:00:00Z", lt="9000-01-01T00:00:00Z")] | None
    ) = None
    """Received before this time. It needs a zone."""
    after: Annotated[int, Field(ge=0, lt=2**62)] | None = None
    """The `next` of the page before."""
    limit: Annotated[int, Field(ge=1, le=500)] = 50
    """The most verdicts on one page."""


def search(db: Connection, wanted: Search) -> tuple[list[VerdictRow], int | None]:
    """Newest first, and where to go on. A page may be short, or empty, and not the last."""
    seq = verdicts.c.seq
    conditions = _conditions(wanted, db.dialect.name)
    end = (db.scalar(select(func.max(seq))) or 0) + 1
    top = min(end, wanted.after or end, _first_from(db, wanted.until) or end)
    bottom = (_first_from(db, wanted.since) or end) if wanted.since else 0
    narrow = any(name is not None for name in (wanted.ref, wanted.author, wanted.thread))
    floor = bottom if narrow else max(bottom, top - _STRETCH)
    query = with_cases().where(
        seq < top, seq >= floor, verdicts.c.comment.is_not(None), *conditions
    )
    found, more = page(db, query.order_by(seq.desc()), wanted.limit)
    if more:
        return found, found[-1].seq
    return found, floor if floor > bottom else None


def _conditions(wanted: Search, dialect: str) -> Iterator[ColumnElement[bool]]:
    for name, value in wanted.model_dump(include=_EXACT, exclude_none=True).items():
        yield verdicts.c[name] == value
    yield from (condition for flag, condition in _FLAGS.items() if getattr(wanted, flag))
    if wanted.site:
        yield of_site(wanted.site)
    yield tallies.in_language(wanted.language)
    if wanted.category:
        yield _result(dialect)["categories", wanted.category].as_float() >= LIKELY
    if wanted.finding:  # quotes inside a JSON string are escaped, so no comment can fake this
        as_stored = f'"check":"{wanted.finding}"'
        yield cast(verdicts.c.result, Text).contains(as_stored, autoescape=True)
    if wanted.phrase:
        phrase = tallies.as_phrase(wanted.phrase)
        yield exists().where(phrases.c.seq == verdicts.c.seq, phrases.c.phrase == phrase)
    if wanted.current and (wanted.category or wanted.phrase):
        yield ~tallies.CLEARED
    if wanted.q:
        yield verdicts.c.folded.contains(searchable(wanted.q), autoescape=True)


def _result(dialect: str) -> ColumnElement[Any]:
    """PostgreSQL refuses to look inside JSON that holds a NUL anywhere, as a span may."""
    if dialect == "sqlite":
        return verdicts.c.result
    return cast(func.replace(cast(verdicts.c.result, Text), r"\u0000", r"\u0020"), JSON)


def newest(db: Connection, limit: int) -> list[VerdictRow]:
    query = with_cases().where(verdicts.c.comment.is_not(None)).order_by(verdicts.c.seq.desc())
    return page(db, query, limit)[0]


def received_since(db: Connection, moment: datetime, label: Label | None = None) -> Counter[str]:
    """By site. What was imported is no traffic."""
    if (first := _first_from(db, moment)) is None:
        return Counter()
    query = select(verdicts.c.site).where(verdicts.c.seq >= first, verdicts.c.import_key.is_(None))
    return Counter(db.scalars(query.where(verdicts.c.label == label) if label else query))


def usual_language(db: Connection, site: str) -> str | None:
    """Of the site's latest comments."""
    query = select(verdicts.c.language).where(verdicts.c.site == site)
    latest = db.scalars(query.order_by(verdicts.c.seq.desc()).limit(200))
    counts = Counter(code for code in latest if code in ("pl", "en"))
    return max(counts, key=counts.__getitem__, default=None)


def waiting_alike(db: Connection, row: VerdictRow, same: Likeness, limit: int) -> list[str]:
    """Oldest first. Authors and threads belong to a site; one text may be posted on several."""
    column = _LIKENESS[same]
    if (value := row.columns[column.name]) is None:
        return []
    query = select(verdicts.c.verdict_id).join(cases).where(column == value)
    if same != "text":
        query = query.where(of_site(row.site))
    return list(db.scalars(query.order_by(cases.c.seq).limit(limit)))


def waiting_in(db: Connection, language: str) -> tuple[int, datetime | None]:
    """How many cases in this language are open, and since when."""
    # Given a join, SQLite would scan all the verdicts and not just the cases.
    is_in = select(tallies.in_language(language)).where(verdicts.c.seq == cases.c.seq)
    query = select(func.count(), func.min(cases.c.opened_at)).where(is_in.scalar_subquery())
    waiting, since = db.execute(query).one()
    return waiting, since


def decided(db: Connection, limit: int, *, audit: bool | None = None) -> list[Decided]:
    """What people decided about toxicity, newest first."""
    query = select(*verdicts.c[Decided._fields])
    query = query.where(verdicts.c.decided_at.is_not(None), verdicts.c.decision.is_not(None))
    if audit is not None:
        query = query.where(verdicts.c.audit == audit)
    query = query.order_by(verdicts.c.decided_at.desc()).limit(limit)
    found, room = [], limit * _A_DECISION
    with db.execute(query, execution_options={"yield_per": 20}) as rows:
        for comment, *rest in rows:
            text = comment["text"][:MOST_CHARACTERS]
            found.append(Decided(Comment(**comment | {"text": text, "context": None}), *rest))
            if (room := room - len(text)) < 0:
                break
    return found


def hard_cases(db: Connection, after: int, limit: int) -> list[VerdictRow]:
    query = with_cases().where(verdicts.c.hard, verdicts.c.seq > after)
    return page(db, query.order_by(verdicts.c.seq), limit)[0]


def _first_from(db: Connection, moment: datetime | None) -> int | None:
    """Verdicts are numbered in order of arrival, so a time is as good as a number."""
    if moment is None:
        return None
    at = verdicts.c.received_at
    first = select(func.min(at)).where(at >= moment).scalar_subquery()
    seq: int | None = db.scalar(
        select(verdicts.c.seq).where(at == first).order_by(at, verdicts.c.seq).limit(1)
    )
    return seq
