"""What can be wrong with a database, in its owner's words. Anybody may read them, at `/ready`."""

import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path
from typing import Literal

from sqlalchemy.exc import DBAPIError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from werdykt.errors import RefusedError

Cause = Literal[
    "disk_full",
    "no_room_for_file",
    "disk_failed",
    "database_locked",
    "database_read_only",
    "database_damaged",
    "database_unreachable",
]

LEAST_ROOM = 1_000_000  # bytes; a disk with less is full

_MESSAGES: dict[Cause, str] = {
    "disk_full": "The database's disk is full, so nothing can be stored. Free some space on it.",
    "no_room_for_file": "The database's disk has too little room for this file. Free some space.",
    "disk_failed": (
        "The database's disk failed to read or write. Check its quota, any limit on the size of "
        "a file, and the system's log."
    ),
    "database_locked": (
        "The database is locked, so nothing can be stored. Try again; if it lasts, close the "
        "other program that has it open."
    ),
    "database_read_only": (
        "The database cannot be written to. Give Werdykt's user the right to write to it and to "
        "its folder, or change WERDYKT_HOME or WERDYKT_DATABASE_URL."
    ),
    "database_damaged": (
        "The database is damaged. Stop Werdykt, keep a copy of its files, and restore a backup."
    ),
    "database_unreachable": (
        "The database is busy or does not answer. Try again; if it lasts, check that it is "
        "running, and WERDYKT_DATABASE_URL."
    ),
}
_OF_SQLITE: dict[int, Cause] = {
    sqlite3.SQLITE_FULL: "disk_full",
    sqlite3.SQLITE_IOERR: "disk_failed",
    sqlite3.SQLITE_BUSY: "database_locked",
    sqlite3.SQLITE_READONLY: "database_read_only",
    sqlite3.SQLITE_CANTOPEN: "database_read_only",
    sqlite3.SQLITE_CORRUPT: "database_damaged",
    sqlite3.SQLITE_NOTADB: "database_damaged",
}
_OF_POSTGRESQL: dict[str, Cause] = {  # by SQLSTATE
    "53100": "disk_full",
    "58030": "disk_failed",
    "55P03": "database_locked",
    "25006": "database_read_only",
    "42501": "database_read_only",
    "XX001": "database_damaged",
    "XX002": "database_damaged",
}


class StoreError(RefusedError):
    """The request was sound, and the database could not serve it."""

    cause: Cause

    def __init__(self, cause: Cause) -> None:
        super().__init__(503, "database_unavailable", _MESSAGES[cause], retry_after=5)
        self.cause = cause


def diagnose(error: Exception, file: Path | None) -> Cause | None:
    """None if the fault is not the database's. `file` is SQLite's."""
    if isinstance(error, PoolTimeoutError):
        return "database_unreachable"
    original = error.orig if isinstance(error, DBAPIError) else error
    if file is None:
        otherwise: Cause | None = (
            "database_unreachable" if isinstance(error, OperationalError) else None
        )
        return _OF_POSTGRESQL.get(getattr(original, "sqlstate", ""), otherwise)
    cause = _OF_SQLITE.get(getattr(original, "sqlite_errorcode", 0) & 0xFF)
    if cause in ("disk_failed", "database_read_only") and is_full(file.parent):
        return "disk_full"  # which SQLite says only if it was writing a page
    return cause


def is_full(folder: Path, reserve: int = 0) -> bool:
    with suppress(OSError):
        return shutil.disk_usage(folder).free < LEAST_ROOM + reserve
    return False
