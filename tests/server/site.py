"""The real API on a loopback port, in this process, and the people who use it."""

import subprocess
import threading
from contextlib import ExitStack, contextmanager
from datetime import timedelta

import httpx
import pytest

from tests.programs import serving
from werdykt import Comment
from werdykt.access.accounts import create_key
from werdykt.api.app import create_app
from werdykt.client import Client, RefusedError
from werdykt.moderation.backend import Backend
from werdykt.settings import Settings
from werdykt.store import tables
from werdykt.store.database import Database

INSULT = "You are a stupid idiot"
OBELGA = "Ty głupi idioto"
THREAT = "I will find you and kill you, you are dead"
THANKS = "Thanks for the helpful article"


class Site:
    def __init__(self, backend, app, url, closing):
        self.backend, self.app, self.url, self._closing = backend, app, url, closing
        self.http = closing.enter_context(httpx.Client(base_url=url, timeout=120))
        self.api = closing.enter_context(Client(url))

    @classmethod
    @contextmanager
    def running(cls, pipeline, port=None, **settings):
        settings = Settings.read(**settings)
        backend = Backend(settings, Database.open(settings), pipeline)
        with serving(app := create_app(backend), port) as url, ExitStack() as closing:
            yield cls(backend, app, url, closing)

    def key(self, name, role, site="default", **options):
        return create_key(self.backend.database, name, role, site, **options).token

    def person(self, name, role="moderator", site="default", **options):
        """The first one locks the server, so `api` becomes an admin's client."""
        if not hasattr(self, "admin_key"):
            self.admin_key = self.key("admin", "admin")
            self.api = self._closing.enter_context(Client(self.url, self.admin_key))
            self.http.headers["Authorization"] = f"Bearer {self.admin_key}"
        return self._closing.enter_context(Client(self.url, self.key(name, role, site, **options)))

    def post(self, text, **details):
        """The id of a new comment's verdict."""
        return self.api.analyze([Comment(text=text, **details)]).results[0].verdict_id

    def set_policy(self, **changes):
        return self.api.change_policy(self.api.policy().but(**changes))

    def waiting(self):
        return [case.verdict_id for case in self.api.queue(limit=500).items]

    def let_time_pass(self, **span):
        let_time_pass(self.backend.database, **span)

    def everything_kept(self):
        """Every row of every table and, on SQLite, every byte of its files."""
        database = self.backend.database
        with database.reading() as db:
            rows = [db.execute(table.select()).all() for table in tables.metadata.sorted_tables]
        files = database.file.parent.glob(f"{database.file.name}*") if database.file else ()
        # Through another process: closing the file in this one would drop SQLite's locks.
        raw = subprocess.run(["cat", "/dev/null", *files], capture_output=True, check=True).stdout
        return (
            str([list(map(tuple, table)) for table in rows]) + raw.decode(errors="ignore")
        ).lower()


class Stalling:
    """The real screen, which stops at one text until it is told to go on."""

    def __init__(self, screen, text):
        self.screen, self.text = screen, text
        self.entered, self.go = threading.Event(), threading.Event()

    def read(self, passages):
        if any(passage.text == self.text for passage in passages):
            self.entered.set()
            self.go.wait(60)
        return self.screen.read(passages)


def let_time_pass(database, **span):
    moments = (
        tables.verdicts.c.received_at,
        tables.cases.c.opened_at,
        tables.cases.c.lease_until,
    )
    with database.writing() as db:
        for column in moments:
            seq = column.table.c.seq
            for number, at in db.execute(
                column.table.select().with_only_columns(seq, column)
            ).all():
                earlier = at and at - timedelta(**span)
                db.execute(column.table.update().where(seq == number).values({column: earlier}))


def codes(verdict):
    return {reason.code for reason in verdict.review_reasons}


@contextmanager
def refused(status, code=None):
    with pytest.raises(RefusedError) as caught:
        yield
    assert (caught.value.status, caught.value.code) == (status, code or caught.value.code)
