"""Finding out whether the database is well, before a request does."""

import random
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, false, func, select

from werdykt.errors import WerdyktError
from werdykt.store import scrubbing
from werdykt.store.backup import is_sound
from werdykt.store.database import Database
from werdykt.store.faults import LEAST_ROOM, Cause, StoreError, is_full
from werdykt.store.tables import metadata, probes, sessions

_PATIENCE = 3  # seconds
_RESERVE = 15_000_000  # bytes
_FREE_IN_THE_FILE = "SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size"
_OF_THE_DISK: set[Cause] = {"disk_full", "disk_failed"}


def check_writing(database: Database, *, thoroughly: bool = False) -> None:
    """Raises `StoreError` if a comment could not be stored now.

    It stores nothing, so it may be asked often; but after the disk has refused a write, only
    another write shows that there is room again.
    """
    if "database_damaged" in database.faults_seen:
        raise StoreError("database_damaged")
    if database.file and is_full(database.file.parent):
        raise StoreError("disk_full")
    commits, refused = database.commits, database.faults_seen & _OF_THE_DISK
    try:
        with database.writing_out_of_turn(_PATIENCE) as db:
            _try_tables(db)
            if refused or thoroughly:
                padding = random.randbytes(LEAST_ROOM)  # PostgreSQL would compress zeros
                db.execute(probes.insert().values(padding=padding))
                db.execute(probes.delete())
    except StoreError as fault:
        if fault.cause != "database_locked" or database.commits == commits:
            raise  # else it only lost the lock to our own writers
    else:
        database.faults_seen -= refused


def check_room_for_upload(database: Database) -> None:
    """A file must leave room for live comments, and for the log that deleting its rows writes."""
    if database.file and is_full(database.file.parent, _RESERVE):
        with database.reading() as db:
            reusable = db.exec_driver_sql(_FREE_IN_THE_FILE).scalar_one()
        if reusable < 2 * LEAST_ROOM:
            raise StoreError("no_room_for_file")


def check_pages(database: Database, *, thoroughly: bool = False) -> None:
    """Read all that is stored, and raise `StoreError` if some of it is damaged."""
    if database.file:
        with database.naming_faults(), closing(_fresh(database.file)) as connection:
            if not is_sound(connection, thoroughly=thoroughly):
                raise StoreError("database_damaged")
    elif thoroughly:
        with database.reading() as db:
            db.exec_driver_sql("SET LOCAL enable_indexonlyscan = off")
            for table in metadata.sorted_tables:
                db.execute(select(func.count()).select_from(table))


def check_scrubbed(database: Database) -> None:
    database.scrub()
    with database.reading() as db:
        if since := scrubbing.owed_since(db):
            raise WerdyktError(
                f"Text that was erased from {since:%Y-%m-%d %H:%M} UTC on is still in the "
                "database's files, since another program is reading them. Close it, or let it "
                "finish; the server then removes the text."
            )


def _try_tables(db: Connection) -> None:
    """As a write would: a table may be locked, or a connection allowed only to read."""
    if db.dialect.name == "postgresql":
        db.exec_driver_sql(f"LOCK TABLE {', '.join(metadata.tables)} IN ROW EXCLUSIVE MODE")
    db.execute(sessions.delete().where(false()))  # a table that every format has


def _fresh(file: Path) -> sqlite3.Connection:
    """One from the pool may remember a page as it was before the damage."""
    return sqlite3.connect(file, timeout=_PATIENCE)
