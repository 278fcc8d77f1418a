"""Opening the database, and its kinds of transaction."""

import json
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from errno import EDQUOT, ENOSPC
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from filelock import FileLock
from sqlalchemy import URL, Connection, Table, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, DatabaseError, SQLAlchemyError

from werdykt.errors import WerdyktError, needs_extra
from werdykt.settings import Settings
from werdykt.store import migrations, scrubbing
from werdykt.store.faults import Cause, StoreError, diagnose
from werdykt.turns import without_pause

if TYPE_CHECKING:
    from sqlalchemy.dialects import postgresql, sqlite

FILE_NAME = "werdykt.db"
_PATIENCE = 30.0  # seconds of waiting for a lock that another program holds
_AN_INSTANT = 0.02
_SCRUBBING_TAKES = 1.0  # seconds at most, of which writers wait for an instant at a time
_WRITERS_LOCK = 0x57455244  # any number that no other program on the server uses
_TAKE_THE_LOCK = text("SELECT set_config('lock_timeout', :wait, true), pg_advisory_xact_lock(:key)")
# Each connection has a cache of its own, in kB, and the system has the same pages in its.
_PRAGMAS = ("synchronous=FULL", "foreign_keys=ON", "secure_delete=ON", "cache_size=-500")


class Database:
    def __init__(self, url: URL) -> None:
        self.file = Path(url.database or "") if url.get_backend_name() == "sqlite" else None
        with needs_extra("postgres", "PostgreSQL"):
            self.engine = create_engine(
                url,
                hide_parameters=True,  # they hold comments
                json_serializer=json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode,
                pool_size=8,
                pool_use_lifo=True,  # the one used last has the pages and the statements at hand
                pool_pre_ping=not self.file,
                connect_args={"timeout": _PATIENCE}
                if self.file
                else {"connect_timeout": 5, "client_encoding": "utf8"},
            )
        event.listen(self.engine, "connect", _prepare_sqlite if self.file else _prepare_postgresql)
        self.faults_seen: set[Cause] = set()
        self.commits = 0
        self._turn = threading.Lock()  # SQLite's own waiting polls, which is slow and unfair
        self._locked_since: float | None = None

    @classmethod
    def open(cls, settings: Settings) -> Self:
        """Connect, and bring the tables up to date."""
        url = url_of(settings)
        database = cls(url)
        try:
            if settings.database_url is None:
                settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
            database.migrate()
        except (DatabaseError, sqlite3.DatabaseError, OSError) as error:
            database.close()
            raise _cannot_open(url, error, diagnose(error, database.file)) from None
        return database

    def migrate(self, scripts: Path = migrations.SCRIPTS) -> None:
        """All or nothing, and one process at a time."""
        with self.engine.connect() as db:
            db.detach()  # it must not return to the pool with the settings below
            if self.file:
                with FileLock(f"{self.file}.lock"):  # unlike writing, this does not wait its turn
                    db.exec_driver_sql("PRAGMA journal_mode=WAL")
                # SQLite alters a table by dropping and rebuilding it, and the drop would cascade.
                db.exec_driver_sql("PRAGMA foreign_keys=OFF")
            if migrations.is_current(db, scripts):
                return
            from werdykt.store.migrations.upgrading import upgrade

            self._lock(db, _PATIENCE if self.file else 0)  # to PostgreSQL, 0 is for ever
            upgrade(db, self.file, scripts)
            db.commit()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self.naming_faults(), self.engine.connect() as db:
            yield db

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One writer at a time, on both databases; keep it short.

        So what a writer reads stays true until it commits, and events are numbered in the order
        in which they become visible. Writers behind another program's lock share one wait for it;
        after that, each is refused at once until the lock is gone.
        """
        with self._turn:
            started = time.monotonic()
            since, self._locked_since = self._locked_since or started, None
            patience = max(_AN_INSTANT, _PATIENCE - (started - since))
            try:
                with self.writing_out_of_turn(patience) as db:
                    yield db
            except StoreError as fault:
                if fault.cause == "database_locked":
                    self._locked_since = since
                raise
            self.commits += 1

    @contextmanager
    def writing_out_of_turn(self, patience: float) -> Iterator[Connection]:
        """Wait for the lock as another process would, for so many seconds."""
        with without_pause(), self.naming_faults(), self.engine.begin() as db:
            self._lock(db, patience)
            yield db

    @contextmanager
    def erasing(self) -> Iterator[Connection]:
        """A write that removes text. What cannot be scrubbed at once stays owed."""
        with self.writing() as db:
            yield db
            if self.file:
                scrubbing.owe(db)
        with suppress(StoreError):
            self.scrub()

    def scrub(self) -> None:
        """Try for a moment to get erased text out of SQLite's files, if that is owed."""
        deadline = time.monotonic() + _SCRUBBING_TAKES
        with self.reading() as db:
            if (last := scrubbing.last_owed(db)) is None:
                return
        while not self._empty_log():
            if time.monotonic() > deadline:
                return
            time.sleep(5 * _AN_INSTANT)
        with self.writing() as db:
            scrubbing.settle(db, last)

    @contextmanager
    def naming_faults(self) -> Iterator[None]:
        """Turn the drivers' errors into `StoreError`, and remember their causes."""
        try:
            yield
        except StoreError as fault:
            self.faults_seen.add(fault.cause)
            raise
        except (SQLAlchemyError, sqlite3.Error) as error:
            if (cause := diagnose(error, self.file)) is None:
                raise
            self.faults_seen.add(cause)
            raise StoreError(cause) from error

    def close(self) -> None:
        self.engine.dispose()

    def _lock(self, db: Connection, patience: float) -> None:
        if self.file:
            with _waiting_at_most(db, patience):
                db.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            db.execute(_TAKE_THE_LOCK, {"key": _WRITERS_LOCK, "wait": f"{patience * 1000:.0f}"})

    def _empty_log(self) -> bool:
        """It takes a turn, but never waits in it for a reader of an older state.

        Beside a write, a checkpoint can corrupt the file: sqlite.org/wal.html#walresetbug.
        """
        if not self._turn.acquire(timeout=_SCRUBBING_TAKES):
            return False
        try:
            with self.reading() as db, _waiting_at_most(db, _AN_INSTANT):
                return scrubbing.copy_log(db) and scrubbing.empty_log(db)
        finally:
            self._turn.release()


def upsert(dialect: str, table: Table) -> "sqlite.Insert | postgresql.Insert":
    """An INSERT that can be told what to do on a conflict. The other dialect is never loaded."""
    insert: sqlite.Insert = import_module(f"sqlalchemy.dialects.{dialect}").insert(table)
    return insert


def url_of(settings: Settings) -> URL:
    if settings.database_url is None:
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


def _cannot_open(url: URL, error: Exception, cause: Cause | None) -> WerdyktError:
    remedy = "Check WERDYKT_DATABASE_URL and WERDYKT_HOME."
    if isinstance(error, OSError):
        reason = error.strerror
        cause = "disk_full" if error.errno in (ENOSPC, EDQUOT) else "database_read_only"
    else:
        reason = str(getattr(error, "orig", error)).partition("\n")[0]
    return WerdyktError(
        f"Cannot open the database {url.set(query={})}: {reason}. "
        f"{StoreError(cause) if cause else remedy}"
    )


@contextmanager
def _waiting_at_most(db: Connection, seconds: float) -> Iterator[None]:
    if seconds == _PATIENCE:  # as every connection does
        yield
        return
    db.exec_driver_sql(f"PRAGMA busy_timeout={seconds * 1000:.0f}")
    try:
        yield
    finally:
        db.exec_driver_sql(f"PRAGMA busy_timeout={_PATIENCE * 1000:.0f}")


def _prepare_postgresql(connection: Any, _record: Any) -> None:
    connection.execute(f"SET lock_timeout = {_PATIENCE * 1000:.0f}")
    connection.commit()


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # `writing` begins transactions itself
    for pragma in _PRAGMAS:
        connection.execute(f"PRAGMA {pragma}")
