"""Running the migrations that a database has not had yet."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from werdykt.errors import WerdyktError
from werdykt.store.backup import back_up_before_upgrade
from werdykt.store.tables import now


def upgrade(db: Connection, file: Path | None, scripts: Path) -> None:
    """Inside the caller's transaction. `file` is SQLite's, and its foreign keys must be off."""
    config = _config(scripts)
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    current = MigrationContext.configure(db).get_current_revision()
    if current == known[0]:
        return
    if current and current not in known:
        raise WerdyktError(
            f"The database comes from a newer Werdykt (format {current}; this one knows up to "
            f"{known[0]}). Upgrade Werdykt, or restore a backup from before the upgrade."
        )
    if current and file:
        back_up_before_upgrade(file, current, now())
    config.attributes["connection"] = db
    command.upgrade(config, "head")
    if file and (orphan := db.exec_driver_sql("PRAGMA foreign_key_check").first()):
        raise WerdyktError(
            f"The upgrade was called off, and nothing has changed: rows of {orphan.table} would "
            f"refer to missing rows of {orphan.parent}. Go on with the earlier Werdykt, or "
            "restore a backup."
        )


def _config(scripts: Path) -> Config:
    config = Config()
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    return config
