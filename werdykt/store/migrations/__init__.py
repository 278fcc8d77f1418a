"""The database's formats. Alembic takes 12 MB, so `upgrading.py` is imported only when needed."""

from pathlib import Path

from sqlalchemy import Connection, column, inspect, select, table

SCRIPTS = Path(__file__).parent
_STAMP = table("alembic_version", column("version_num"))


def is_current(db: Connection, scripts: Path) -> bool:
    """It takes no lock, so a database that is locked or full can still be opened and read."""
    latest = max(scripts.glob("versions/format_*.py")).stem.removeprefix("format_")
    return inspect(db).has_table(_STAMP.name) and db.scalar(select(_STAMP)) == latest
