import io
import os
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect, text

from tests.needs import WERDYKT, eventually, run
from tests.programs import werdykt_server
from tests.server.site import INSULT
from werdykt import WerdyktError
from werdykt.client import Client
from werdykt.settings import Settings
from werdykt.store.database import Database
from werdykt.store.migrations import SCRIPTS
from werdykt.store.tables import metadata, now


@pytest.fixture
def database(database_url):
    with closing(Database.open(Settings.read(database_url=database_url))) as opened:
        yield opened


def with_next_migration(tmp_path, body):
    scripts = shutil.copytree(SCRIPTS, tmp_path / "scripts")
    latest = max(SCRIPTS.glob("versions/format_*.py")).stem.removeprefix("format_")
    header = f"from alembic import op\nrevision, down_revision = 'next', '{latest}'\n"
    (scripts / "versions/format_next.py").write_text(f"{header}def upgrade():\n    {body}\n")
    return scripts


def test_the_migrations_make_the_tables_that_the_code_uses(database):
    with database.reading() as db:
        assert compare_metadata(MigrationContext.configure(db), metadata) == []


def test_processes_that_start_together_migrate_safely(database_url):
    environment = os.environ | {"WERDYKT_DATABASE_URL": database_url}
    starting = [
        subprocess.Popen([*WERDYKT, "keys", "create", f"k{n}"], env=environment) for n in range(4)
    ]
    assert [process.wait() for process in starting] == [0] * 4


def test_an_upgrade_backs_sqlite_up_and_an_older_release_then_refuses_it(database, tmp_path):
    database.migrate(with_next_migration(tmp_path, "op.execute('CREATE TABLE newer (a INT)')"))

    with pytest.raises(WerdyktError, match="newer Werdykt"):
        database.migrate()
    if database.file:
        (backup,) = tmp_path.glob("*.bak")
        with closing(sqlite3.connect(backup)) as copy:
            names = {name for (name,) in copy.execute("SELECT name FROM sqlite_master")}
        assert names & {"verdicts", "newer"} == {"verdicts"}


def test_a_failed_migration_changes_nothing(database, tmp_path):
    with pytest.raises(ZeroDivisionError):
        database.migrate(
            with_next_migration(tmp_path, "op.execute('CREATE TABLE newer (a INT)'); 1 / 0"),
        )
    assert not inspect(database.engine).has_table("newer")


@pytest.fixture
def finished_job(small_site):
    job = small_site.api.start_job(io.BytesIO(INSULT.encode()), "a.txt")
    eventually(lambda: small_site.api.job(job.id).state == "done")
    return job.id


def test_rebuilding_a_table_keeps_the_rows_that_refer_to_it(small_site, finished_job, tmp_path):
    database = small_site.backend.database
    rebuild = "with op.batch_alter_table('jobs', recreate='always'): pass"

    database.migrate(with_next_migration(tmp_path, rebuild))

    assert INSULT.encode() in small_site.api.job_results(finished_job)
    small_site.api.delete_job(finished_job)
    with database.reading() as db:
        assert db.scalar(text("SELECT count(*) FROM job_rows")) == 0


def test_a_migration_that_would_orphan_rows_is_called_off(small_site, finished_job, tmp_path):
    with pytest.raises(WerdyktError, match=r"job_rows.*jobs"):
        small_site.backend.database.migrate(
            with_next_migration(tmp_path, "op.execute('DELETE FROM jobs')")
        )
    assert small_site.api.job(finished_job).state == "done"


def test_a_damaged_file_is_named_and_left_alone(tmp_path):
    (tmp_path / "werdykt.db").write_text(rubbish := "not a database" * 100)
    with pytest.raises(WerdyktError, match=r"werdykt\.db.*restore a backup"):
        Database.open(Settings.read(home=tmp_path))
    assert (tmp_path / "werdykt.db").read_text() == rubbish


def test_a_backup_of_a_running_server_restores(open_site, tmp_path):
    site = open_site()
    decided = site.api.vote(site.post(INSULT), "toxic")
    (tmp_path / "restored").mkdir()

    assert run("backup", tmp_path / "restored/werdykt.db", WERDYKT_HOME=tmp_path).returncode == 0

    restored = open_site(database_url=f"sqlite:///{tmp_path}/restored/werdykt.db")
    assert restored.api.verdict(decided.verdict_id) == decided


def test_a_postgresql_dump_restores(open_site, new_postgresql_database):
    old, new = new_postgresql_database(), new_postgresql_database()
    site = open_site(database_url=old)
    decided = site.api.vote(site.post(INSULT), "toxic")

    dump = subprocess.run(
        ["pg_dump", "--format=custom", old], capture_output=True, check=True
    ).stdout
    subprocess.run(["pg_restore", "--dbname", new], input=dump, check=True)

    restored = open_site(database_url=new)
    assert restored.api.verdict(decided.verdict_id) == decided
    assert restored.post(INSULT)


STALLING_SERVER = """
import time
from werdykt.cli import main
from werdykt.pipelines import cascade
cascade.deepened = lambda *_: time.sleep(600)
main()
"""


@pytest.mark.parametrize("retried", [True, False])
def test_kill_9_during_a_dispute_does_not_lose_its_deep_analysis(
    open_site, database_url, monkeypatch, retried
):
    stalling = [sys.executable, "-c", STALLING_SERVER]
    with (
        ThreadPoolExecutor() as pool,
        werdykt_server(command=stalling, WERDYKT_DATABASE_URL=database_url) as server,
        Client(server.url) as api,
    ):
        case = api.analyze([INSULT]).results[0].verdict_id
        pool.submit(api.dispute, case, "A joke")
        eventually(lambda: api.verdict(case).history[-1].kind == "disputed")
        server.kill()

    if not retried:
        monkeypatch.setattr("werdykt.moderation.disputes.now", lambda: now() + timedelta(hours=1))
    site = open_site(database_url=database_url)
    if retried:
        assert site.api.dispute(case, "A joke").after.sentences

    history = eventually(lambda: (v := site.api.verdict(case)).sentences and v.history)
    assert [entry.kind for entry in history] == ["analysed", "disputed", "reanalysed"]
