"""Requests that arrive together share a transaction, and each still gets what is its own."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import select

from tests.needs import eventually
from tests.server.site import INSULT, THANKS
from werdykt import Comment
from werdykt.errors import RefusedError
from werdykt.moderation.backend import Backend
from werdykt.moderation.submit import submit
from werdykt.records import Caller
from werdykt.settings import Settings
from werdykt.store import tables, verdicts
from werdykt.store.database import Database
from werdykt.store.faults import StoreError
from werdykt.store.receipts import Receipt

FORUM = Caller(name="forum", role="service")
BLOG = Caller(name="blog", role="service")
SHOP = Caller(name="shop", role="service", site="shop")
ADVERT = "The harbour ferry timetable changes again next month"


@pytest.fixture
def backend(database_url, pipeline):
    settings = Settings.read(database_url=database_url)
    with closing(Database.open(settings)) as database:
        yield Backend(settings, database, pipeline)


def together(backend, *calls):
    """Their futures. They line up, in this order, behind a write that is kept waiting."""
    groups = backend.group_commit
    with ThreadPoolExecutor(len(calls) + 1) as pool, backend.database.writing():
        pool.submit(groups.write, lambda _db, items: items, None)
        eventually(lambda: groups._busy)
        futures = []
        for call in calls:
            futures.append(pool.submit(call))
            eventually(lambda: sum(map(len, groups._waiting.values())) == len(futures))
    return futures


def sending(backend, caller, *texts, ref=None, key=None):
    comments = [Comment(text=text, ref=ref) for text in texts]
    receipt = key and Receipt.of(caller, key, "".join(texts).encode())
    return lambda: submit(backend, caller, comments, receipt=receipt)


def stored(backend):
    with backend.database.reading() as db:
        return sorted(verdicts.where(db), key=lambda row: row.seq)


def test_a_group_is_one_transaction_and_keeps_its_senders_apart(backend):
    sent = [(FORUM, [INSULT, THANKS]), (BLOG, ["Hello"]), (SHOP, [ADVERT]), (FORUM, ["Goodbye"])]

    futures = together(backend, *(sending(backend, caller, *texts) for caller, texts in sent))

    assert backend.database.commits == 3  # two are those of `together`
    replies = [future.result() for future in futures]
    assert [[verdict.text for verdict in reply] for reply in replies] == [t for _, t in sent]
    expected = [
        (verdict.verdict_id, verdict.text, caller.site, caller.name)
        for (caller, _), reply in zip(sent, replies, strict=True)
        for verdict in reply
    ]
    with backend.database.reading() as db:
        by = dict(db.execute(select(*tables.history.c["seq", "by"])).all())
    rows = stored(backend)
    assert [(r.verdict_id, r.comment.text, r.site, by[r.seq]) for r in rows] == expected


def test_an_edit_finds_the_wording_before_it_in_its_own_group_and_site(backend):
    wordings = (FORUM, THANKS), (FORUM, INSULT), (SHOP, "Hello")

    together(backend, *(sending(backend, caller, text, ref="c1") for caller, text in wordings))

    first, edit, elsewhere = stored(backend)
    assert first.superseded_by == edit.verdict_id
    assert edit.superseded_by is elsewhere.superseded_by is None


def test_copies_stored_in_a_group_count_towards_a_flood(backend):
    together(backend, *[sending(backend, FORUM, ADVERT)] * 3)

    (fourth,) = sending(backend, FORUM, ADVERT)()

    assert fourth.found("repeat")


def test_a_refused_request_fails_alone(backend):
    first, reused, other = together(
        backend,
        sending(backend, FORUM, THANKS, key="k"),
        sending(backend, FORUM, INSULT, key="k"),
        sending(backend, BLOG, "Hello", key="k"),
    )

    assert isinstance(reused.exception(), RefusedError)
    assert reused.exception().code == "key_reused"
    kept = [future.result()[0].verdict_id for future in (first, other)]
    assert [row.verdict_id for row in stored(backend)] == kept
    assert sending(backend, BLOG, "Hello", key="k")()[0].verdict_id == kept[1]


def test_a_fault_of_the_database_fails_the_whole_group_and_not_the_next(backend, monkeypatch):
    tries = []

    def no_room(*_):
        tries.append(True)
        raise StoreError("disk_full")

    with monkeypatch.context() as patch:
        patch.setattr("werdykt.store.fingerprints.add_recent", no_room)
        futures = together(backend, *(sending(backend, FORUM, text) for text in (THANKS, INSULT)))

    assert [future.exception().cause for future in futures] == ["disk_full"] * 2
    assert (len(tries), stored(backend)) == (1, [])
    assert sending(backend, FORUM, THANKS)()[0].verdict_id == stored(backend)[0].verdict_id
