"""Opening the database, and its two kinds of transaction."""

import json
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Self

from filelock import FileLock
from sqlalchemy import URL, Connection, Table, create_engine, event, make_url, text
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DatabaseError

from werdykt.errors import WerdyktError, needs_extra
from werdykt.settings import Settings
from werdykt.store import migrations

FILE_NAME = "werdykt.db"
_WRITERS_LOCK = 0x57455244  # any number that no other program on the server uses
_PRAGMAS = ("synchronous=FULL", "foreign_keys=ON", "secure_delete=ON", "cache_size=-4000")


class Database:
    def __init__(self, url: URL) -> None:
        self.file = Path(url.database or "") if url.get_backend_name() == "sqlite" else None
        with needs_extra("postgres", "PostgreSQL"):
            self.engine = create_engine(
                url,
                hide_parameters=True,  # they hold comments
                json_serializer=partial(json.dumps, ensure_ascii=False, separators=(",", ":")),
                pool_size=8,
                pool_pre_ping=not self.file,
                connect_args={"timeout": 30}
                if self.file
                else {"connect_timeout": 5, "client_encoding": "utf8"},
            )
        if self.file:
            event.listen(self.engine, "connect", _prepare_sqlite)
        self._turn = threading.Lock()  # SQLite's own waiting polls, which is slow and unfair

    @classmethod
    def open(cls, settings: Settings) -> Self:
        """Connect, and bring the tables up to date."""
        url = _url(settings)
        database = cls(url)
        try:
            database.migrate()
        except (DatabaseError, sqlite3.DatabaseError) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise WerdyktError(
                f"Cannot open the database {url.set(query={})}: {cause}. "
                "Check WERDYKT_DATABASE_URL and WERDYKT_HOME, or restore a backup."
            ) from None
        return database

    def migrate(self, scripts: Path = migrations.SCRIPTS) -> None:
        """All or nothing, and one process at a time."""
        with self.engine.connect() as db:
            if self.file:
                db.detach()  # it must not return to the pool without its foreign keys
                with FileLock(f"{self.file}.lock"):  # unlike writing, this does not wait its turn
                    db.exec_driver_sql("PRAGMA journal_mode=WAL")
                # SQLite alters a table by dropping and rebuilding it, and the drop would cascade.
                db.exec_driver_sql("PRAGMA foreign_keys=OFF")
            self._lock(db)
            migrations.upgrade(db, self.file, scripts)
            db.commit()

    def reading(self) -> AbstractContextManager[Connection]:
        return self.engine.connect()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One writer at a time, on both databases; keep it short.

        So what a writer reads stays true until it commits, and events are numbered in the order
        in which they become visible.
        """
        with self._turn, self.engine.begin() as db:
            self._lock(db)
            yield db

    def scrub(self) -> None:
        """Erased text lingers in SQLite's write-ahead log until that is emptied."""
        if self.file:
            with self._turn, self.reading() as db:
                db.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self.engine.dispose()

    def _lock(self, db: Connection) -> None:
        if self.file:
            db.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            db.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _WRITERS_LOCK})


def upsert(dialect: str, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that can be told what to do on a conflict."""
    return sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)


def _url(settings: Settings) -> URL:
    if settings.database_url is None:
        settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        return URL.create("sqlite", database=str(settings.home / FILE_NAME))
    remedy = (
        "Write WERDYKT_DATABASE_URL as postgresql://USER:PASSWORD@HOST/NAME, or sqlite:///FILE."
    )
    try:
        url = make_url(settings.database_url.get_secret_value())
    except (ArgumentError, ValueError):
        raise WerdyktError(f"The database's address is malformed. {remedy}") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise WerdyktError(f"That kind of database is not supported. {remedy}")
    return url


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # `writing` begins transactions itself
    for pragma in _PRAGMAS:
        connection.execute(f"PRAGMA {pragma}")
