"""Taking a step in a stored case's life: load its state, advance it, and save what came of that."""

from collections.abc import Sequence

from sqlalchemy import Connection

from werdykt.moderation import lifecycle, repeats
from werdykt.moderation.lifecycle import Announcement, Event, Step
from werdykt.pipelines.policy import Policy
from werdykt.store import cases, events, history, tallies
from werdykt.store.tables import now
from werdykt.store.verdicts import VerdictRow


def take(db: Connection, row: VerdictRow, event: Event, policy: Policy) -> Step:
    """Its history and its announcements are part of the same transaction."""
    before = cases.load(db, row)
    step = lifecycle.advance(before, event, policy, now())
    cases.save(db, row, before, step.state)
    history.append(db, [(row.seq, entry) for entry in step.history])
    announce(db, row.site, row.ref, step.announcements)
    tallies.follow(db, row, before, step.state)
    for day, measure, amount in step.counts:
        tallies.add(db, day, [(row.language, measure, amount)])
    if step.state.standing != before.standing and step.state.standing.rejects_these_words:
        repeats.remember_rejection(db, row)
    return step


def announce(db: Connection, site: str, ref: str | None, news: Sequence[Announcement]) -> None:
    for kind, verdict_id, standing, details in news:
        label, action = (standing.label, standing.action) if standing else (None, None)
        events.emit(db, site, kind, verdict_id, ref, label, action, details)
