"""A database that is full, locked, read-only or damaged, and what its owner is told."""

import resource
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import event
from typer.testing import CliRunner

from tests.needs import eventually
from tests.server.site import INSULT, THANKS
from werdykt import WerdyktError
from werdykt.cli import app
from werdykt.client import RefusedError
from werdykt.moderation.readiness import readiness
from werdykt.settings import Settings
from werdykt.store import database as databases
from werdykt.store import health
from werdykt.store.database import Database


@pytest.fixture(autouse=True)
def _short_waits(monkeypatch):
    monkeypatch.setattr(databases, "_PATIENCE", 1)
    monkeypatch.setattr("werdykt.store.backup._PATIENCE", 0.2)
    monkeypatch.setattr(health, "_PATIENCE", 0.2)


@pytest.fixture
def command(tmp_path, monkeypatch):
    """What it printed, or its error."""
    from werdykt.cli.doctor import _CHECKS

    for part in set(_CHECKS) - {"database"}:
        monkeypatch.delitem(_CHECKS, part)

    def command(*arguments, **environment):
        environment = {"WERDYKT_HOME": str(tmp_path)} | environment
        result = CliRunner().invoke(app, list(map(str, arguments)), env=environment)
        if isinstance(result.exception, WerdyktError):
            return f"Error: {result.exception}"
        assert result.exit_code == ("FAULT" in result.output), result.exception
        return " ".join(result.output.split())

    return command


def state(site):
    readiness.cache_clear()
    response = site.http.get("/ready")
    assert (response.status_code == 200) == (response.json()["parts"]["database"] == "ok")
    return response.json()["parts"]["database"]


def cause_of_refusal(request, *arguments):
    with pytest.raises(RefusedError) as caught:
        request(*arguments)
    assert (caught.value.status, caught.value.code) == (503, "database_unavailable")
    return caught.value.cause


@contextmanager
def locked(url):
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as other:
            other.execute("BEGIN IMMEDIATE")
            yield
    else:
        with psycopg.connect(url) as other:
            other.execute("LOCK TABLE verdicts IN SHARE MODE")
            yield


@contextmanager
def no_file_beyond(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@contextmanager
def no_new_pages(database):
    """SQLite then fails just as it does on a full disk."""

    def limit(connection, *_):
        connection.execute("PRAGMA max_page_count=1")

    event.listen(database.engine, "checkout", limit)
    try:
        yield
    finally:
        event.remove(database.engine, "checkout", limit)
        database.close()


def overwrite(file, place):
    """Through another process: closing the file in this one would drop SQLite's locks."""
    options = [f"of={file}", "bs=1", f"seek={place}", "conv=notrunc"]
    subprocess.run(["dd", *options], input=b"\xff" * 200, capture_output=True, check=True)


def damage(file, name):
    with closing(sqlite3.connect(file)) as other:
        eventually(lambda: not other.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0])
        where = "SELECT (rootpage - 1) * page_size FROM sqlite_master, pragma_page_size"
        (place,) = other.execute(f"{where} WHERE name = ?", [name]).fetchone()
    overwrite(file, place)


def test_a_lock_is_told_of_and_passes(site, database_url, command):
    kept = site.post(THANKS)

    with locked(database_url):
        assert cause_of_refusal(site.post, INSULT) == "database_locked"
        assert "is locked" in state(site)
        assert "FAULT database The database is locked" in command(
            "doctor", WERDYKT_DATABASE_URL=database_url
        )
        assert site.api.verdict(kept).text == THANKS

    assert eventually(lambda: state(site) == "ok")
    assert site.post(INSULT)


def test_writers_behind_a_lock_share_one_wait(database_url, monkeypatch):
    database, waits = Database.open(Settings.read(database_url=database_url)), []
    lock = database._lock
    monkeypatch.setattr(database, "_lock", lambda db, wait: waits.append(wait) or lock(db, wait))

    def write():
        with database.writing() as db:
            db.exec_driver_sql("DELETE FROM verdicts")

    with closing(database):
        with locked(database_url), ThreadPoolExecutor(8) as pool:
            assert set(pool.map(cause_of_refusal, [write] * 8)) == {"database_locked"}
        assert sum(waits) < 1.2
        write()
        write()
    assert waits[-1] > 0.5


def test_a_backup_behind_a_lock_is_sound_and_tells_of_the_lock(small_site, command, tmp_path):
    small_site.post(INSULT)
    with locked(f"sqlite:///{tmp_path}/werdykt.db"):
        said = command("backup", tmp_path / "copy")
    assert "The copy is sound" in said
    assert "is locked" in said
    assert INSULT.encode() in (tmp_path / "copy").read_bytes()


def test_a_backup_gives_up_on_a_file_that_cannot_even_be_read(command, tmp_path):
    Database.open(Settings.read(home=tmp_path)).close()
    with closing(sqlite3.connect(tmp_path / "werdykt.db")) as other:
        other.executescript("PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE")
        said = command("backup", tmp_path / "copy")
    assert said.startswith("Error: No backup")
    assert "is locked" in said
    assert not list(tmp_path.glob("copy*"))


def test_a_full_disk_is_told_of_until_there_is_room(small_site):
    kept = small_site.post(THANKS)

    with no_new_pages(small_site.backend.database):
        assert cause_of_refusal(small_site.post, "Long. " * 2000) == "disk_full"
        assert "disk is full" in state(small_site)

    assert eventually(lambda: state(small_site) == "ok")
    assert [verdict.verdict_id for verdict in small_site.api.search().items] == [kept]


def test_a_disk_without_room_is_told_of_before_a_write_fails(small_site, monkeypatch):
    monkeypatch.setattr("werdykt.store.faults.LEAST_ROOM", 2**70)
    assert "disk is full" in state(small_site)


def test_doctor_and_backup_tell_of_a_disk_that_takes_no_more(command, tmp_path):
    Database.open(Settings.read(home=tmp_path)).close()

    with no_file_beyond(100_000):
        diagnosis, said = command("doctor"), command("backup", tmp_path / "copy")

    assert "FAULT database The database's disk failed" in diagnosis
    assert said.startswith("Error: No backup")
    assert "as much room as the database takes" in said
    assert not list(tmp_path.glob("copy*"))
    assert "FAULT" not in command("doctor")


@pytest.mark.parametrize("name", ["verdicts", "reports", "verdicts_by_thread_seq"])
def test_a_damaged_page_is_found_before_a_request_meets_it(open_site, command, tmp_path, name):
    Database.open(Settings.read(home=tmp_path)).close()
    damage(tmp_path / "werdykt.db", name)

    site = open_site()

    assert eventually(lambda: "is damaged" in state(site))
    assert "FAULT database The database is damaged" in command("doctor")
    assert "is damaged" in command("backup", tmp_path / "copy")
    assert not list(tmp_path.glob("copy*"))


def test_a_request_that_meets_a_damaged_page_is_told_so(small_site):
    case, database = small_site.post(INSULT), small_site.backend.database
    damage(database.file, "history")

    assert cause_of_refusal(small_site.api.verdict, case) == "database_damaged"
    assert "is damaged" in state(small_site)


def test_doctor_finds_a_damaged_page_of_postgresql(new_postgresql_database, command):
    url = new_postgresql_database()
    Database.open(Settings.read(database_url=url)).close()
    with psycopg.connect(url, autocommit=True) as other:
        other.execute("INSERT INTO probes VALUES ('a')")
        other.execute("VACUUM FULL probes")  # with no index to build, its new file is not cached
        where = "SELECT current_setting('data_directory'), pg_relation_filepath('probes')"
        overwrite(Path(*other.execute(where).fetchone()), 0)

    assert "The database is damaged" in command("doctor", WERDYKT_DATABASE_URL=url)


def test_a_read_only_postgresql_is_told_of(open_site, new_postgresql_database):
    url = new_postgresql_database()
    Database.open(Settings.read(database_url=url)).close()

    site = open_site(database_url=f"{url}?options=-cdefault_transaction_read_only%3Don")

    assert cause_of_refusal(site.post, INSULT) == "database_read_only"
    assert "cannot be written to" in state(site)


def test_a_home_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(WerdyktError, match=r"file/home.*WERDYKT_HOME"):
        Database.open(Settings.read(home=tmp_path / "file/home"))


def test_there_is_no_backup_of_a_database_that_does_not_exist(command, tmp_path):
    assert command("backup", tmp_path / "copy").startswith("Error: There is no database")
    assert list(tmp_path.iterdir()) == []
