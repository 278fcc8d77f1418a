"""Uploads that are cut off, and workers that meet on one chunk."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace
from datetime import timedelta
from io import BytesIO

import pytest
from sqlalchemy import func, select

from tests.needs import eventually
from tests.scripted import ScriptedScreen
from tests.server.site import refused
from werdykt.access.roles import OWNER
from werdykt.jobs import chunks, leases, loading, uploads
from werdykt.moderation.backend import Backend
from werdykt.settings import Settings
from werdykt.store import jobs, tables
from werdykt.store.database import Database, url_of
from werdykt.store.faults import StoreError
from werdykt.store.jobs import Chunk
from werdykt.store.migrations import SCRIPTS
from werdykt.store.tables import now


@dataclass
class Paid:
    """A screen that counts the rows that it reads, and can be kept at it."""

    texts: list = field(default_factory=list)
    go: threading.Event = field(default_factory=threading.Event)

    def read(self, passages):
        if rows := [passage.text for passage in passages if passage.text.startswith("Comment")]:
            self.texts.extend(rows)
            self.go.wait(60)
        return ScriptedScreen().read(passages)


@pytest.fixture
def backend(database_url, pipeline):
    """With no background work, so that a test is the only worker."""
    settings = Settings.read(database_url=database_url)
    with closing(Database.open(settings)) as database:
        yield Backend(settings, database, replace(pipeline, screen=Paid()))


@pytest.fixture
def upload(backend, tmp_path):
    def upload(rows):
        (path := tmp_path / "a.txt").write_text(
            "".join(f"Comment that has the number {n}\n" for n in range(rows))
        )
        return uploads.start(backend, OWNER, path, path.name, None)

    return upload


@pytest.fixture
def after_first_page(monkeypatch):
    """Have something happen in the middle of an upload."""
    pages = loading._pages

    def arrange(happen):
        def interrupted(rows):
            first, *others = pages(rows)
            yield first
            happen()
            yield from others

        monkeypatch.setattr(loading, "_pages", interrupted)

    return arrange


def the_job(backend):
    (job,) = uploads.listed(backend, OWNER)
    return job


def rows_kept(backend):
    with backend.database.reading() as db:
        return db.scalar(select(func.count()).select_from(tables.job_rows))


def let_leases_end(backend):
    past = now() - timedelta(seconds=1)
    with backend.database.writing() as db:
        db.execute(tables.job_chunks.update().values(lease_until=past))
        db.execute(
            tables.jobs.update().where(tables.jobs.c.state == "loading").values(loading_until=past)
        )


def test_an_upload_that_fills_the_disk_fails_and_leaves_no_rows(backend, upload, after_first_page):
    def fill_the_disk():
        raise StoreError("disk_full")

    after_first_page(fill_the_disk)
    with refused(503):
        upload(500)

    job = the_job(backend)
    assert (job.state, job.error.code) == ("failed", "disk_full")
    with refused(409, "no_results"):
        uploads.write_results(backend, OWNER, job.id, "jsonl", BytesIO())
    assert [loading.clear_away(backend.database) for _ in "12"] == [True, False]
    assert rows_kept(backend) == 0


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_an_upload_stops_before_it_takes_the_last_of_the_disk(backend, upload, monkeypatch):
    monkeypatch.setattr("werdykt.store.health._RESERVE", 2**70)
    with refused(503):
        upload(500)
    assert the_job(backend).error.code == "no_room_for_file"
    assert upload(1).state == "running"


def test_an_upload_is_given_up_only_when_its_lease_ends(backend, upload, after_first_page):
    def fall_silent():
        assert not loading.clear_away(backend.database)
        let_leases_end(backend)
        assert loading.clear_away(backend.database)

    after_first_page(fall_silent)
    with refused(409, "upload_stopped"):
        upload(500)

    job = the_job(backend)
    assert (job.state, job.error.code, rows_kept(backend)) == ("failed", "upload_interrupted", 0)


def test_an_upload_that_an_earlier_format_left_loading_is_ended(database_url, tmp_path):
    scripts = shutil.copytree(SCRIPTS, tmp_path / "scripts")
    for script in scripts.glob("versions/format_*.py"):
        if script.stem > "format_0004":
            script.unlink()
    settings = Settings.read(database_url=database_url)
    job = {"id": "a", "owner": "o", "name": "a.txt", "columns": [], "batch": False, "total": 9}
    with closing(Database(url_of(settings))) as database:
        database.migrate(scripts)
        with database.writing() as db:
            db.execute(tables.jobs.insert().values(**job, state="loading", created_at=now()))
        database.migrate()

        assert loading.clear_away(database)
        with database.reading() as db:
            assert jobs.get(db, "a").job.error.code == "upload_interrupted"


def test_an_upload_can_be_cancelled_while_it_loads(backend, upload, after_first_page):
    after_first_page(lambda: uploads.cancel(backend, OWNER, the_job(backend).id))
    with refused(409, "upload_stopped"):
        upload(500)

    loading.clear_away(backend.database)
    assert (the_job(backend).state, rows_kept(backend)) == ("cancelled", 0)
    assert not chunks.work_here(backend)


def test_a_chunk_that_is_offered_twice_is_run_once(backend, upload):
    screen, offers = backend.preset.screen, []
    upload(1)
    chunks.offer(backend, offers.append)
    let_leases_end(backend)
    chunks.offer(backend, offers.append)

    with ThreadPoolExecutor() as pool:
        first = pool.submit(chunks.run, backend, offers[0])
        eventually(lambda: screen.texts)
        chunks.run(backend, offers[1])
        screen.go.set()
        first.result()

    assert (len(screen.texts), the_job(backend).state) == (1, "done")


def test_a_worker_that_has_lost_its_chunk_cannot_renew_it(backend, upload):
    chunk, until = Chunk(upload(1).id, 0, 1), now() + timedelta(minutes=1)
    with backend.database.writing() as db:
        assert [jobs.claim(db, chunk, name, until) for name in "ab"] == [True, False]
    let_leases_end(backend)
    with backend.database.writing() as db:
        assert jobs.claim(db, chunk, "b", until)
        assert [jobs.renew(db, chunk, name, until) for name in "ab"] == [False, True]


def test_results_outwait_a_full_disk_and_are_not_paid_for_again(backend, upload, monkeypatch):
    finish, faults = jobs.finish, [StoreError("disk_full")]

    def finish_once_there_is_room(*arguments):
        if faults:
            raise faults.pop()
        return finish(*arguments)

    monkeypatch.setattr(jobs, "finish", finish_once_there_is_room)
    monkeypatch.setattr(chunks._record.retry, "sleep", lambda _: None)
    backend.preset.screen.go.set()
    upload(1)

    chunks.work_here(backend)

    assert (len(backend.preset.screen.texts), the_job(backend).state) == (1, "done")


def test_a_lease_is_renewed_through_a_fault_until_it_is_lost():
    answers, lost = [False, True, StoreError("database_locked")], threading.Event()

    def renew():
        if isinstance(answer := answers.pop(), StoreError):
            raise answer
        return answer

    with leases.kept(renew, 0.03, lost.set):
        assert lost.wait(60)
    assert answers == []
