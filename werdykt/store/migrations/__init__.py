"""Alembic migrations, run whenever the database is opened."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from filelock import FileLock

from werdykt.errors import WerdyktError
from werdykt.store.backup import back_up_before_upgrade
from werdykt.store.database import Database
from werdykt.store.tables import now

SCRIPTS = Path(__file__).parent


def migrate(database: Database, scripts: Path = SCRIPTS) -> None:
    """All or nothing, and one process at a time."""
    if database.file:  # changing the journal mode does not wait for others, as writing does
        with FileLock(f"{database.file}.lock"), database.reading() as db:
            db.exec_driver_sql("PRAGMA journal_mode=WAL")
    config = Config()
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    with database.writing() as db:
        current = MigrationContext.configure(db).get_current_revision()
        if current == known[0]:
            return
        if current and current not in known:
            raise WerdyktError(
                f"The database comes from a newer Werdykt (format {current}; this one knows up to "
                f"{known[0]}). Upgrade Werdykt, or restore a backup from before the upgrade."
            )
        if current and database.file:
            back_up_before_upgrade(database.file, current, now())
        config.attributes["connection"] = db
        command.upgrade(config, "head")
