import io
import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

import pytest

from tests.needs import eventually
from tests.server.site import INSULT, THANKS, Site, refused
from werdykt import Comment, WerdyktError
from werdykt.moderation.privacy import expire_text
from werdykt.store import health

PLANTED = "zyxwvut"


def plant(site):
    """A comment that has been everywhere, with the planted string in all its parts."""
    details = {
        "ref": "c1",
        "author": f"{PLANTED}/u",
        "thread": PLANTED,
        "context": PLANTED,
        "url": f"https://example.org/{PLANTED}",
    }
    site.post(f"{PLANTED} {INSULT}", **details)
    comment = Comment(text=f"You stupid {PLANTED} idiot", id=PLANTED, **details)
    case = site.api.analyze([comment], idempotency_key=PLANTED).results[0].verdict_id
    site.api.report(case, PLANTED)
    site.api.dispute(case, PLANTED)
    site.api.vote(case, "non-toxic", PLANTED)
    site.api.undo(case, PLANTED)
    assert PLANTED in site.everything_kept()
    return case


def expire(site, _case):
    site.let_time_pass(days=366)
    expire_text(site.backend)


@pytest.mark.parametrize(
    "remove",
    [
        lambda site, case: site.api.erase(case),
        lambda site, _: site.api.erase_author(f"{PLANTED}/u"),
        expire,
    ],
    ids=["verdict", "author", "expiry"],
)
def test_removal_leaves_only_a_tombstone(site, remove):
    case = plant(site)

    remove(site, case)

    assert PLANTED not in site.everything_kept()
    assert site.waiting() == site.api.search().items == []
    with refused(410, "erased"):
        site.api.dispute(case)


@pytest.fixture
def reader(tmp_path):
    """A backup, or a database browser. It stays open, since closing would empty the log."""
    with closing(sqlite3.connect(tmp_path / "werdykt.db")) as connection:
        yield connection


def start_reading(reader):
    reader.execute("BEGIN")
    reader.execute("SELECT * FROM verdicts").fetchall()


def test_an_erasure_behind_a_reader_stalls_nobody_and_is_finished_later(small_site, reader):
    case, database = plant(small_site), small_site.backend.database
    start_reading(reader)

    with ThreadPoolExecutor() as pool:
        erasure = pool.submit(small_site.api.erase, case)
        while not wait([erasure], 0.1).done:
            with database.writing_out_of_turn(patience=10):
                pass
    erasure.result()

    assert PLANTED in small_site.everything_kept()
    with pytest.raises(WerdyktError, match="another program is reading"):
        health.check_scrubbed(database)
    reader.rollback()
    eventually(lambda: PLANTED not in small_site.everything_kept())
    health.check_scrubbed(database)


def test_a_restart_finishes_an_erasure(open_site, pipeline, reader, tmp_path):
    with Site.running(pipeline, home=tmp_path) as stopped:
        case = plant(stopped)
        start_reading(reader)
        stopped.api.erase(case)
    reader.rollback()
    assert PLANTED in stopped.everything_kept()

    site = open_site()

    eventually(lambda: PLANTED not in site.everything_kept())


def test_a_long_export_is_whole_and_in_order(small_site):
    comments = [Comment(text=f"Żółć {number}", author="u7") for number in range(45)]
    small_site.api.analyze(comments)
    assert [v.text for v in small_site.api.export_author("u7")] == [c.text for c in comments]
    assert small_site.http.get("/authors/nobody").json() == {"items": [], "next": None}


def test_erasing_a_comment_takes_it_out_of_the_replies_in_its_thread(site):
    case = site.post(f"{PLANTED} was here", thread="t")
    reply = site.post(THANKS, thread="t", context=f"{PLANTED} was here")
    other = site.post(THANKS, thread="t", context="Another comment")

    site.api.erase(case)

    assert PLANTED not in site.everything_kept()
    assert [site.api.verdict(each).context for each in (reply, other)] == [None, "Another comment"]


def test_store_false_leaves_no_trace(site):
    before = site.everything_kept()
    (verdict,) = site.api.analyze([f"{PLANTED} {INSULT}"], store=False, idempotency_key="k").results
    assert verdict.verdict_id is None
    assert site.everything_kept() == before


def test_flagged_comments_are_kept_longer(site):
    flagged = site.post(INSULT)
    site.post(THANKS)
    site.let_time_pass(days=29)
    assert expire_text(site.backend) == 0

    site.let_time_pass(days=2)
    expire_text(site.backend)

    assert [verdict.verdict_id for verdict in site.api.search().items] == [flagged]


def test_an_author_can_be_exported_and_is_erased_from_jobs_too(site):
    site.post(THANKS, author="other")
    own = site.post(INSULT, author="u7")
    rows = [("u7", PLANTED), ("u7", [PLANTED]), ("other", "fine")]  # the second is faulty
    file = json.dumps([{"author": author, "text": text} for author, text in rows])
    job = site.api.start_job(io.BytesIO(file.encode()), "a.json")
    eventually(lambda: site.api.job(job.id).state == "done")

    assert [(v.verdict_id, len(v.history)) for v in site.api.export_author("u7")] == [(own, 1)]
    assert site.api.erase_author("u7") == 1

    assert PLANTED not in site.everything_kept()
    assert b"fine" in site.api.job_results(job.id)


@pytest.mark.parametrize(
    "sendings",
    [
        [(PLANTED, "u7"), (f"{PLANTED}!", None)],
        [(PLANTED, None), (PLANTED, "u7")],
        [(PLANTED, None), (f"{PLANTED}!", "u7"), (f"{PLANTED}?", None)],
    ],
    ids=["an edit drops the author", "a resend adds one", "only the middle wording names one"],
)
def test_erasing_an_author_follows_the_ref(site, sendings):
    for text, author in sendings:
        site.post(text, ref="c1", author=author and f"{PLANTED}-{author}")

    assert len(site.api.export_author(f"{PLANTED}-u7")) == len(dict(sendings))
    site.api.erase_author(f"{PLANTED}-u7")

    assert PLANTED not in site.everything_kept()
    assert site.api.events().items[-1].type == "verdict.erased"


def test_an_author_is_found_after_the_wording_that_named_them_has_expired(site):
    site.post(THANKS, ref="c1", author="u7")
    site.post(f"{PLANTED} {INSULT}", ref="c1")
    site.let_time_pass(days=31)
    expire_text(site.backend)

    assert site.api.erase_author("u7") == 1
    assert PLANTED not in site.everything_kept()


def test_erasing_an_expired_edit_reaches_its_earlier_wording(site):
    site.post(f"{PLANTED} {INSULT}", ref="c1")
    edit = site.post(THANKS, ref="c1")
    site.let_time_pass(days=31)
    expire_text(site.backend)
    assert PLANTED in site.everything_kept()

    site.api.erase(edit)

    assert PLANTED not in site.everything_kept()
