"""Copies of a SQLite database, safe to take while it is in use."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from werdykt.errors import WerdyktError
from werdykt.store.faults import StoreError, diagnose

_PATIENCE = 30  # seconds


def back_up(file: Path, copy: Path) -> None:
    """The copy gets its name only once it is whole, and has been read through."""
    if not file.exists():
        raise WerdyktError(
            f"There is no database at {file}. Set WERDYKT_HOME or WERDYKT_DATABASE_URL as they "
            "are set for the server."
        )
    if copy.exists():
        raise WerdyktError(f"{copy} exists. Choose another name for the backup.")
    unfinished = copy.with_name(f"{copy.name}.part")
    try:
        with _snapshot(file) as source:
            _copy(source, unfinished)
    except sqlite3.Error as error:
        cause = diagnose(error, file)
        raise _no_backup(file, StoreError(cause) if cause else error) from None
    except WerdyktError as fault:
        raise _no_backup(file, fault) from None
    unfinished.replace(copy)


def is_sound(connection: sqlite3.Connection, *, thoroughly: bool) -> bool:
    """The thorough check also compares each index with its table."""
    check = "integrity_check" if thoroughly else "quick_check"
    return connection.execute(f"PRAGMA {check}(1)").fetchall() == [("ok",)]


def back_up_before_upgrade(file: Path, revision: str, moment: datetime) -> None:
    back_up(file, file.with_name(f"{file.name}.{revision}.{moment:%Y%m%dT%H%M%S%f}.bak"))


def remove_upgrade_backups(file: Path, older_than: datetime) -> None:
    """They hold text that has since been erased, or has expired. So does an unfinished one."""
    for copy in file.parent.glob(f"{file.name}.*.*.bak*"):
        if copy.suffix in (".bak", ".part") and copy.stat().st_mtime < older_than.timestamp():
            copy.unlink(missing_ok=True)


@contextmanager
def _snapshot(file: Path) -> Iterator[sqlite3.Connection]:
    """Read something first: behind a lock that fails in time, while copying waits for ever."""
    with closing(sqlite3.connect(file, timeout=_PATIENCE)) as source:
        source.execute("BEGIN")
        source.execute("SELECT count(*) FROM sqlite_master")
        yield source


def _copy(source: sqlite3.Connection, path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
        path.touch(mode=0o600)
    except OSError as error:
        raise _no_room(path, error.strerror) from None
    try:
        with closing(sqlite3.connect(path)) as target:
            source.backup(target)
            if not is_sound(target, thoroughly=True):
                raise StoreError("database_damaged")
    except BaseException as error:
        for ending in ("", "-journal", "-wal", "-shm"):
            path.with_name(path.name + ending).unlink(missing_ok=True)
        if isinstance(error, sqlite3.OperationalError):
            raise _no_room(path, str(error)) from None
        raise


def _no_room(path: Path, reason: str | None) -> WerdyktError:
    return WerdyktError(
        f"Cannot write in {path.absolute().parent}: {reason}. The copy needs a folder that you "
        "may write in, with as much room as the database takes."
    )


def _no_backup(file: Path, fault: Exception) -> WerdyktError:
    return WerdyktError(f"No backup of {file} was made. {fault}")
