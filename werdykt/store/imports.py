"""What has been imported."""

from collections.abc import Collection

from sqlalchemy import Connection, exists, select

from werdykt.store.tables import history, verdicts
from werdykt.store.verdicts import VerdictRow, fetch, of_site, with_cases


def known_keys(db: Connection, keys: Collection[str]) -> set[str]:
    return set(db.scalars(select(verdicts.c.import_key).where(verdicts.c.import_key.in_(keys))))


def actions(db: Connection, keys: Collection[str]) -> dict[str, str]:
    """What is in force for those that are still kept, by key."""
    kept = verdicts.c.import_key.in_(keys), ~verdicts.c.erased
    found = db.execute(select(verdicts.c.import_key, verdicts.c.action).where(*kept))
    return {row.import_key: row.action for row in found}


def known_refs(db: Connection, site: str, refs: Collection[str]) -> set[str]:
    """Erased ones too: an old export must not bring a comment back."""
    return set(db.scalars(select(verdicts.c.ref).where(verdicts.c.ref.in_(refs), of_site(site))))


def page(db: Connection, site: str, after: int, limit: int) -> list[VerdictRow]:
    """Of those that are still kept, in their imported wording."""
    imported = verdicts.c.import_key.is_not(None), verdicts.c.superseded_by.is_(None)
    query = with_cases().where(verdicts.c.site == site, verdicts.c.seq > after, *imported)
    return fetch(db, query.where(~verdicts.c.erased).order_by(verdicts.c.seq).limit(limit))


def remove_untouched(db: Connection, site: str, limit: int) -> int:
    """Without a tombstone, so that they can be imported again."""
    touched = exists().where(history.c.seq == verdicts.c.seq, history.c.kind != "imported")
    imported = verdicts.c.import_key.is_not(None), of_site(site), ~verdicts.c.erased
    numbers = db.scalars(select(verdicts.c.seq).where(*imported, ~touched).limit(limit)).all()
    for table in (history, verdicts):
        db.execute(table.delete().where(table.c.seq.in_(numbers)))
    return len(numbers)
