"""`kill -9` under mixed load. Clients send again what was not answered, and nothing else."""

import io
import os
import random
import re
import signal
import sys
import threading
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count
from typing import get_args

from sqlalchemy import func, select

from tests.needs import ROOT, eventually
from tests.programs import werdykt_server
from tests.server.site import INSULT, THANKS
from werdykt import Comment
from werdykt.client import Client, RefusedError, UnreachableError
from werdykt.settings import Settings
from werdykt.store import health, tables
from werdykt.store.database import Database
from werdykt.verdict import Label

KILLS = int(os.environ.get("WERDYKT_TEST_KILLS", "5"))
KINDS = ("analysis", "edit", "vote", "dispute", "import")


class Load:
    """The clients, and what the server has promised them."""

    def __init__(self, url):
        self.url, self.stop = url, threading.Event()
        self.answered, self.unanswered = [], []  # kinds of request
        self.verdicts = {}  # by id: the text, and the kinds in its history
        self.imported = []  # texts

    def moderate(self, name):
        with Client(self.url) as api:
            for number in count():
                if self.stop.is_set():
                    return
                self._three_comments(api, f"{name}{number}")

    def bring_in_the_past(self):
        with Client(self.url) as api:
            for number in count():
                if self.stop.is_set():
                    return
                rows = 210 if number % 10 == 9 else 10  # a long one takes several writes
                self._one_import(api, [f"Past {number}-{row}" for row in range(rows)])

    def _three_comments(self, api, key):
        comments = [
            Comment(text=f"{THANKS} {key}", ref=key),
            Comment(text=f"{INSULT} {key}"),
            Comment(text=f"Not so {key}"),
        ]
        edit = Comment(text=f"{THANKS} again {key}", ref=key)
        edited, voted, disputed = self._analyse(api, "analysis", comments, key)
        self._analyse(api, "edit", [edit], f"{key}-edit")
        self.verdicts[edited][1].append("superseded")
        self._ask("vote", lambda: api.vote(voted, "toxic"))
        self.verdicts[voted][1].extend(["voted", "decided"])
        self._ask("dispute", lambda: api.dispute(disputed, "A joke"))
        self.verdicts[disputed][1].extend(["disputed", "reanalysed"])

    def _analyse(self, api, kind, comments, key):
        results = self._ask(kind, lambda: api.analyze(comments, idempotency_key=key)).results
        for comment, verdict in zip(comments, results, strict=True):
            self.verdicts[verdict.verdict_id] = comment.text, ["analysed"]
        return [verdict.verdict_id for verdict in results]

    def _one_import(self, api, texts):
        file = "".join(["text,status\n", *(f"{text},approved\n" for text in texts)]).encode()
        job = self._ask("upload", lambda: api.start_import(io.BytesIO(file), "past.csv"))
        self.imported.extend(texts)
        while (now := self._ask("progress", lambda: api.job(job.id))).state == "running":
            time.sleep(0.2)
        assert (now.state, now.imported.added + now.imported.known) == ("done", len(texts))
        self.answered.append("import")

    def _ask(self, kind, request):
        cut_off = False
        for _ in range(10_000):
            try:
                answer = request()
            except UnreachableError as error:
                cut_off |= "ConnectError" not in str(error)
                time.sleep(0.05)
            except RefusedError as refusal:  # a starved server can outstay so short a lease
                if refusal.code != "upload_stopped":
                    raise
            else:
                self.answered.append(kind)
                self.unanswered.extend([kind] * cut_off)
                return answer
        raise TimeoutError(kind)


def lives(server):
    return [int(pid) for pid in re.findall(r"alive as (\d+)", server.log)]


def kill_again_and_again(server, load, clients):
    """Each life lasts until it has answered a request of a given kind, and a moment longer."""
    chance = random.Random(9)
    for life in range(KILLS):
        eventually(lambda life=life: len(lives(server)) > life)
        seen, awaited = len(load.answered), KINDS[life % len(KINDS)]
        while awaited not in load.answered[seen:]:
            assert not [client.result() for client in clients if client.done()]
            time.sleep(0.005)
        time.sleep(chance.uniform(0, 0.1))
        os.kill(lives(server)[life], signal.SIGKILL)


def check_what_is_stored(db, load):
    verdicts, history, events, jobs = tables.verdicts, tables.history, tables.events, tables.jobs
    kinds = defaultdict(list)
    for seq, kind in db.execute(select(history.c.seq, history.c.kind).order_by(history.c.id)):
        kinds[seq].append(kind)
    rows = db.execute(select(verdicts)).all()
    live = {r.verdict_id: (r.comment["text"], kinds[r.seq]) for r in rows if not r.import_key}
    past = [(row.comment["text"], kinds[row.seq]) for row in rows if row.import_key]
    assert live == load.verdicts
    assert sorted(past) == [(text, ["imported"]) for text in sorted(load.imported)]

    def with_a(kind):
        return Counter(name for name, (_, story) in live.items() if kind in story)

    def announced(kind):
        return Counter(db.scalars(select(events.c.verdict_id).where(events.c.type == kind)))

    def tallied(*measures):
        tallies = tables.tallies.c
        return db.scalar(select(func.sum(tallies.count)).where(tallies.measure.in_(measures)))

    waiting = Counter(db.scalars(select(verdicts.c.verdict_id).join(tables.cases)))
    assert Counter(r.verdict_id for r in rows if r.action == "reject") == with_a("decided")
    assert announced("verdict.decided") == with_a("decided")
    assert announced("verdict.superseded").total() == with_a("superseded").total()
    assert with_a("disputed") <= waiting
    assert not waiting & (with_a("decided") + with_a("superseded"))
    assert tallied(*get_args(Label)) == len(live) - with_a("superseded").total()
    assert tallied("decided") == with_a("decided").total()
    assert sum(summary["added"] for summary in db.scalars(select(jobs.c.imported))) == len(past)


def nothing_is_half_done(database):
    unfinished = select(tables.jobs).where(tables.jobs.c.state.in_(["loading", "running"]))
    with database.reading() as db:
        return not db.execute(unfinished).first() and not db.scalar(select(tables.job_rows))


def test_kill_9_loses_and_doubles_nothing_that_was_acknowledged(database_url):
    server = werdykt_server(
        command=[sys.executable, "-m", "tests.server.phoenix"],
        PYTHONPATH=ROOT,
        WERDYKT_DATABASE_URL=database_url,
        WERDYKT_JOB_LEASE_SECONDS=1,
    )
    load = Load(server.url)
    with server, closing(Database.open(Settings.read(database_url=database_url))) as database:
        database.close()  # or SQLite would find its log in use, and never have to recover it
        with ThreadPoolExecutor(4) as pool:
            clients = [pool.submit(load.moderate, name) for name in "abc"]
            clients.append(pool.submit(load.bring_in_the_past))
            try:
                kill_again_and_again(server, load, clients)
            finally:
                load.stop.set()
        assert [client.result() for client in clients] == [None] * 4

        eventually(lambda: nothing_is_half_done(database))
        with database.reading() as db:
            check_what_is_stored(db, load)
        health.check_pages(database, thoroughly=True)
        assert len(lives(server)) == KILLS + 1
        assert '"level": "error"' not in server.log
    print(f"{KILLS} kills. Answered: {Counter(load.answered)}. Cut off: {Counter(load.unanswered)}")  # noqa: T201
