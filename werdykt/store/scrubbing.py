"""Getting erased text out of SQLite's files.

It stays in the write-ahead log, and in the file itself, until the log has been copied over and
emptied. That cannot be done while any program, a backup for one, still reads an older state.
"""

from datetime import datetime

from sqlalchemy import Connection, func, select

from werdykt.store.tables import now, scrubs


def owe(db: Connection) -> None:
    """In the erasure's own transaction, so that no crash comes between the two."""
    db.execute(scrubs.insert().values(at=now()))


def last_owed(db: Connection) -> int | None:
    last: int | None = db.scalar(select(func.max(scrubs.c.id)))
    return last


def owed_since(db: Connection) -> datetime | None:
    first: datetime | None = db.scalar(select(func.min(scrubs.c.at)))
    return first


def settle(db: Connection, last: int) -> None:
    db.execute(scrubs.delete().where(scrubs.c.id <= last))


def copy_log(db: Connection) -> bool:
    """As far as readers allow, without waiting for them. True if that was all of it."""
    busy, written, copied = db.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").one()
    return not busy and copied == written


def empty_log(db: Connection) -> bool:
    """It holds the writers' lock while it waits for readers. False if one of them stayed."""
    return not db.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar_one()
