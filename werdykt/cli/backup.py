"""`werdykt backup`"""

from contextlib import closing
from pathlib import Path

from werdykt.cli.terminal import err
from werdykt.errors import WerdyktError


def backup(copy: Path) -> None:
    """Copy the SQLite database to a new file. The server may keep running."""
    from werdykt.settings import Settings
    from werdykt.store import health
    from werdykt.store.backup import back_up
    from werdykt.store.database import Database, url_of

    with closing(Database(url_of(Settings.read()))) as database:  # as it is, without upgrading it
        if database.file is None:
            raise WerdyktError("This database is PostgreSQL. Use pg_dump; see docs/run.md.")
        back_up(database.file, copy)
        err.print(f"Copied {database.file} to {copy}")
        try:
            health.check_writing(database)
        except WerdyktError as fault:
            err.print(f"The copy is sound, but the original needs attention. {fault}")
