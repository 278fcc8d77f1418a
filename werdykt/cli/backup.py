"""`werdykt backup`"""

from pathlib import Path

from werdykt.cli.accounts import open_database
from werdykt.cli.terminal import err
from werdykt.errors import WerdyktError


def backup(copy: Path) -> None:
    """Copy the SQLite database to a new file. The server may keep running."""
    from werdykt.store.backup import back_up

    if (file := open_database().file) is None:
        raise WerdyktError("This database is PostgreSQL. Use pg_dump; see docs/deployment.md.")
    back_up(file, copy)
    err.print(f"Copied {file} to {copy}")
