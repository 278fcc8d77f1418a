"""The trends agree with a recount of the comments, whatever has happened to them."""

from collections import Counter
from contextlib import closing, suppress
from datetime import UTC, datetime, time, timedelta
from random import Random

import pytest

from tests.release.conftest import listener, upgraded, used
from tests.server.site import INSULT, OBELGA, THANKS, THREAT, refused
from tests.server.test_imports import imported, past
from werdykt import Comment, Policy
from werdykt.errors import RefusedError
from werdykt.moderation import lifecycle, steps
from werdykt.moderation.backend import Backend
from werdykt.moderation.submit import Arrival, keep
from werdykt.moderation.trends import trends
from werdykt.records import Caller, Decision
from werdykt.settings import Settings
from werdykt.store import search, verdicts
from werdykt.store.database import Database
from werdykt.store.search import Search
from werdykt.store.tables import now
from werdykt.verdict import CATEGORIES, MOST_CHARACTERS

__all__ = ["listener", "upgraded", "used"]

FORUM = Caller(name="forum", role="service")
PEOPLE = [Caller(name="ann", role="moderator"), Caller(name="eve", role="admin")]
FILTERS = {
    **{label: {"label": label} for label in ("non-toxic", "borderline", "toxic")},
    **{name: {"category": name} for name in CATEGORIES},
    **{f"check_{name}": {"finding": name} for name in ("threat", "personal_data", "spam")},
    "failed": {"failed": True},
    "moderated": {"decided_by": "moderator"},
    "corrected": {"overturned": True},
    "unread": {"expired_unread": True},
}


def counted(backend):
    return Counter(
        {
            (tally.day, tally.language, tally.measure): round(tally.count, 4)
            for tally in trends(backend, 30, None, recounted=True).tallies
            if tally.measure in {*FILTERS, "score"}
        }
    )


def totals(backend):
    sums = Counter()
    for (_, _, measure), count in counted(backend).items():
        sums[measure] += count * (measure != "score")
    return +sums


def found(backend, **filters):
    with backend.database.reading() as db:
        return search.search(db, Search(current=True, limit=500, **filters))[0]


def recounted(backend):
    """By the searches that the figures lead to."""
    counts = Counter()
    for language in ("pl", "en", "other"):
        for row in found(backend, language=language):
            counts[row.received_at.date(), language, "score"] += row.score or 0
        for measure, filters in FILTERS.items():
            rows = found(backend, language=language, **filters)
            counts.update((row.received_at.date(), language, measure) for row in rows)
    return +Counter({key: round(count, 4) for key, count in counts.items()})


def test_a_comment_edited_twice_counts_once_and_so_do_its_phrases(small_site):
    for text in ("Ty idioto", "Ty idioto!", "Ty idioto!!"):
        small_site.post(text, ref="c1")
    assert totals(small_site.backend) == {"toxic": 1, "insult": 1}
    assert small_site.api.trends().rising == []

    small_site.post("Ty idioto?")
    assert [(phrase.before, phrase.recent) for phrase in small_site.api.trends().rising] == [(0, 2)]


def test_a_correction_counts_until_it_is_undone(small_site):
    first, _ = small_site.post("Ty idioto"), small_site.post("Ty idioto!")
    before = small_site.api.trends()

    small_site.api.vote(first, "non-toxic")
    corrected = dict.fromkeys(["toxic", "insult", "non-toxic", "moderated", "corrected"], 1)
    assert (totals(small_site.backend), small_site.api.trends().rising) == (corrected, [])

    small_site.api.undo(first)
    assert totals(small_site.backend) == {"toxic": 2, "insult": 2}
    assert small_site.api.trends().rising == before.rising != []


def test_a_language_narrows_the_counts_the_phrases_and_what_waits(site):
    for text in (INSULT, "Ty idioto", "Ty idioto!", THANKS):
        site.post(text)

    polish, english, other = (site.api.trends(language=code) for code in ("pl", "en", "other"))

    assert {tally.language for tally in polish.tallies} == {"pl"}
    assert [each.waiting for each in (polish, english, other, site.api.trends())] == [2, 1, 0, 3]
    assert (len(polish.rising), english.rising, other.waiting_since) == (1, [], None)
    assert english.waiting_since == english.queue.oldest < polish.waiting_since
    with refused(422):
        site.api.trends(language="de")


def test_an_imported_comment_counts_only_once_it_is_edited(small_site):
    content = past((INSULT, "trash", "u1")).replace(b"author", b"ref")
    imported(small_site, content)
    (old,) = small_site.api.search().items
    small_site.api.undo(old.verdict_id)
    small_site.api.vote(old.verdict_id, "non-toxic")
    assert totals(small_site.backend) == {}

    small_site.post(THANKS, ref=old.ref)
    assert small_site.api.verdict(old.verdict_id).superseded_by
    assert totals(small_site.backend) == {"non-toxic": 1}


def test_an_erased_comment_stays_in_the_counts_but_its_phrases_go(small_site):
    first, _ = small_site.post("Ty idioto"), small_site.post("Ty idioto!")
    small_site.api.erase(first)
    assert (totals(small_site.backend), small_site.api.trends().rising) == (
        {"toxic": 2, "insult": 2},
        [],
    )


def test_what_the_release_counted_is_recounted_and_can_be_corrected(used, upgraded):
    upgraded.api = upgraded.person("trend-reader", "admin")
    erased = counted(upgraded.backend) - recounted(upgraded.backend)
    assert recounted(upgraded.backend) - counted(upgraded.backend) == {}
    assert (
        totals(upgraded.backend)["corrected"] == len(found(upgraded.backend, overturned=True)) > 0
    )

    upgraded.api.undo(found(upgraded.backend, overturned=True)[0].verdict_id)
    upgraded.api.undo(used.ids["rejected"])
    upgraded.api.vote(used.ids["rejected"], "non-toxic")
    edited = next(row for row in found(upgraded.backend, label="toxic") if row.ref)
    upgraded.post(THANKS, ref=edited.ref)

    assert recounted(upgraded.backend) - counted(upgraded.backend) == {}
    assert dict(counted(upgraded.backend) - recounted(upgraded.backend)) == pytest.approx(
        erased, abs=0.01
    )


@pytest.fixture
def backend(pipeline, database_url):
    """With no server, whose housekeeping would add events of its own."""
    settings = Settings.read(database_url=database_url)
    with closing(Database.open(settings)) as database:
        yield Backend(settings, database, pipeline)


def test_after_any_events_the_tallies_equal_a_recount(backend):
    texts = [INSULT, OBELGA, THANKS, THREAT, "Mój PESEL to 44051401359", "Vielen Dank dafür"]
    analysed = backend.pipeline().analyze(
        [Comment(text=text) for text in (*texts, "0" * (MOST_CHARACTERS + 1))]
    )
    random, policy = Random(16), Policy(wait_hours=1)
    start, kinds = now() - timedelta(days=10), Counter()

    def send(db, at):
        verdict = random.choice(analysed)
        comment = Comment(text=verdict.text, ref=random.choice([*"abcdef", None]))
        late = timedelta(days=random.choice([0, 0, 0, 30]))
        keep(db, Arrival(FORUM, at - late, at), [(comment, verdict)], policy)

    def happen(db):
        who, row = random.choice(PEOPLE), random.choice(search.newest(db, 12))
        decision = Decision(action=random.choice(["publish", "reject"]), moderator="zoe")
        events = [
            [lifecycle.Vote(who, random.choice(["toxic", "non-toxic", "unsure"]))],
            [lifecycle.Vote(who, "toxic", "spam")],
            [lifecycle.Undo(who)],
            [lifecycle.SiteDecision("forum", decision)],
            [lifecycle.Expiry()],
            [
                lifecycle.Dispute("forum", lifecycle.Objection(None, None)),
                lifecycle.Reanalysis(_another_opinion(row, random.choice(analysed))),
            ],
        ]
        for event in random.choice(events):
            with suppress(RefusedError):
                step = steps.take(db, verdicts.get(db, row.verdict_id), event, policy)
                kinds.update(entry.kind for entry in step.history)

    for day in range(10):
        with backend.database.writing() as db:
            for minute in range(12):
                send(db, start + timedelta(days=day, minutes=minute))
                happen(db)
                happen(db)

    assert counted(backend) == recounted(backend)
    assert kinds.keys() >= {"decided", "undone", "expired", "reanalysed"}
    assert totals(backend).keys() >= {"failed", "corrected", "unread", "threat", "check_threat"}
    this_week = datetime.combine(now().date() - timedelta(6), time(), UTC)
    rising = trends(backend, 7, None, recounted=True).rising
    assert rising
    for phrase in rising:
        assert len(found(backend, phrase=phrase.phrase, since=this_week)) == phrase.recent


def _another_opinion(row, other):
    return other.but(text=row.comment.text, language=row.language)
