"""Copies of a SQLite database, safe to take while it is in use."""

import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

from werdykt.errors import WerdyktError


def back_up(file: Path, copy: Path) -> None:
    if copy.exists():
        raise WerdyktError(f"{copy} exists. Choose another name for the backup.")
    unfinished = copy.with_name(f"{copy.name}.part")
    unfinished.touch(mode=0o600)
    with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(unfinished)) as target:
        source.backup(target)
    unfinished.replace(copy)


def back_up_before_upgrade(file: Path, revision: str, moment: datetime) -> None:
    back_up(file, file.with_name(f"{file.name}.{revision}.{moment:%Y%m%dT%H%M%S%f}.bak"))


def remove_upgrade_backups(file: Path, older_than: datetime) -> None:
    """They hold text that has since been erased, or has expired."""
    for copy in file.parent.glob(f"{file.name}.*.*.bak"):
        if copy.stat().st_mtime < older_than.timestamp():
            copy.unlink(missing_ok=True)
