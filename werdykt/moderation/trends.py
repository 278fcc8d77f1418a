"""How the site is doing over time, and noticing a spike or a backlog."""

from datetime import timedelta

from werdykt.case import Tier
from werdykt.moderation import queue
from werdykt.moderation.backend import Backend
from werdykt.records import TallyLanguage, Trends
from werdykt.store import events, search, tallies
from werdykt.store.queue import backlogs
from werdykt.store.tables import now

_MINUTES = 10
_WINDOW = timedelta(minutes=_MINUTES)
_USUAL = timedelta(days=1)
_QUIET = timedelta(hours=1)
_FEWEST, _TIMES_THE_USUAL = 20, 5


def trends(
    backend: Backend, days: int, language: TallyLanguage | None, *, recounted: bool
) -> Trends:
    policy, today = backend.policy(), now().date()
    with backend.database.reading() as db:
        state = queue.state(db, policy)
        waiting, since = (
            search.waiting_in(db, language) if language else (state.waiting, state.oldest)
        )
        return Trends(
            tallies=tallies.since(db, today - timedelta(days - 1), language, recounted=recounted),
            rising=tallies.rising(db, today, language),
            queue=state,
            waiting=waiting,
            waiting_since=since,
        )


def alert_on_spike(backend: Backend) -> None:
    """At most once an hour for each site."""
    with backend.database.reading() as db:
        lately = search.received_since(db, now() - _WINDOW, "toxic")
        if not (busy := [site for site, count in lately.items() if count >= _FEWEST]):
            return
        before = search.received_since(db, now() - _USUAL, "toxic") - lately
    for site in busy:
        toxic, usual = lately[site], before[site] * (_WINDOW / _USUAL)
        if toxic >= _TIMES_THE_USUAL * usual:
            with backend.database.writing() as db:
                if not events.happened(db, site, "alert.spike", now() - _QUIET):
                    facts = {"toxic": toxic, "usual": round(usual, 1), "minutes": _MINUTES}
                    events.emit(db, site, "alert.spike", details=facts)


def alert_on_backlog(backend: Backend) -> None:
    """Too many cases wait, or one has for too long. A site is told again after as long."""
    too_long = timedelta(hours=backend.settings.backlog_hours)
    with backend.database.reading() as db:
        found = backlogs(db, Tier.HELD)
    for site, waiting, oldest in found:
        if waiting >= backend.settings.backlog_cases or now() - oldest >= too_long:
            with backend.database.writing() as db:
                if not events.happened(db, site, "alert.backlog", now() - too_long):
                    facts = {"waiting": waiting, "hours": (now() - oldest) // timedelta(hours=1)}
                    events.emit(db, site, "alert.backlog", details=facts)
