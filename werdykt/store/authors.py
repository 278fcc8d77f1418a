"""Whose a comment is. Not every wording names its author, so they are followed by their `ref`."""

from collections.abc import Iterable

from sqlalchemy import Connection, func, select

from werdykt.records import AuthorRecord
from werdykt.store.database import upsert
from werdykt.store.tables import authorships, verdicts
from werdykt.store.verdicts import VerdictRow, of_site, where


def link(db: Connection, row: VerdictRow, author: str | None) -> None:
    """The comment has been sent again, naming this author or none."""
    if author != row.author:
        links = [{"site": row.site, "ref": row.ref, "author": a} for a in (author, row.author) if a]
        if links:
            db.execute(upsert(db.dialect.name, authorships).on_conflict_do_nothing(), links)


def unlink_erased(db: Connection, numbers: Iterable[int]) -> None:
    """Forget the authors of those among these comments that have no wording left."""
    same = verdicts.c.ref == authorships.c.ref, of_site(authorships.c.site)
    kept = select(verdicts.c.seq).where(*same, ~verdicts.c.erased).exists()
    refs = select(verdicts.c.ref).where(verdicts.c.seq.in_(numbers))
    db.execute(authorships.delete().where(authorships.c.ref.in_(refs), ~kept))


def numbers(db: Connection, site: str, author: str) -> list[int]:
    """Of every wording that is still kept, oldest first."""
    named = verdicts.c.author == author, of_site(site)
    linked = authorships.c.site == site, authorships.c.author == author
    refs = select(verdicts.c.ref).where(*named).union(select(authorships.c.ref).where(*linked))
    followed = verdicts.c.ref.in_(refs), of_site(site)
    kept = select(verdicts.c.seq).where(~verdicts.c.erased)
    return sorted(db.scalars(kept.where(*named).union(kept.where(*followed))))


def comments(db: Connection, some: Iterable[int]) -> list[VerdictRow]:
    """By their numbers, but for those that have been erased since."""
    found = where(db, verdicts.c.seq.in_(some), ~verdicts.c.erased)
    return sorted(found, key=lambda row: row.seq)


def record(db: Connection, site: str, author: str) -> AuthorRecord:
    query = select(verdicts.c.action, func.count()).where(
        verdicts.c.author == author, of_site(site), verdicts.c.superseded_by.is_(None)
    )
    counts = dict(db.execute(query.group_by(verdicts.c.action)).all())
    return AuthorRecord(
        comments=sum(counts.values()), rejected=counts.get("reject", 0), held=counts.get("hold", 0)
    )
