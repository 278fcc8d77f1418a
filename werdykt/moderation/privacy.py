"""Exporting and erasing on request, and letting text expire."""

from datetime import timedelta

from sqlalchemy import Connection

from werdykt.moderation.backend import Backend
from werdykt.moderation.lookup import with_history
from werdykt.pipelines.judges.live import LiveJudge
from werdykt.records import Page, StoredVerdict
from werdykt.store import erasure, events, search, verdicts
from werdykt.store.tables import now
from werdykt.store.verdicts import Kept

_AT_A_TIME = 1000


def export_author(backend: Backend, author: str) -> Page[StoredVerdict]:
    with backend.database.reading() as db:
        return Page(items=[with_history(db, kept) for kept in search.by_author(db, author)])


def erase_verdict(backend: Backend, verdict_id: str) -> None:
    """Even one that has expired: an earlier wording may be kept for longer."""
    with backend.database.writing() as db:
        _erase(db, verdicts.get_even_if_erased(db, verdict_id))
    _leave_no_trace(backend)


def erase_author(backend: Backend, author: str) -> int:
    with backend.database.writing() as db:
        theirs = search.by_author(db, author)
        for kept in theirs:
            _erase(db, kept)
        erasure.erase_from_jobs(db, "author", author)
    _leave_no_trace(backend)
    return len(theirs)


def expire_text(backend: Backend) -> int:
    """Erase some of the comments that are past their time, and say how many."""
    terms = {False: backend.settings.keep_days, True: backend.settings.keep_flagged_days}
    with backend.database.writing() as db:
        numbers = [
            seq
            for flagged, days in terms.items()
            for seq in erasure.expired(db, flagged, now() - timedelta(days), _AT_A_TIME)
        ]
        erasure.erase(db, numbers)
    if numbers:
        backend.database.scrub()
    return len(numbers)


def _erase(db: Connection, kept: Kept) -> None:
    ref = kept.row["ref"]
    erasure.erase(db, erasure.with_earlier_wordings(db, kept))
    if ref:
        erasure.erase_from_jobs(db, "ref", ref)
    if not kept.row["superseded_by"] and not kept.row["erased"]:
        events.emit(db, "verdict.erased", kept.verdict_id, ref)


def _leave_no_trace(backend: Backend) -> None:
    backend.database.scrub()
    if isinstance(backend.preset.judge, LiveJudge):
        backend.preset.judge.forget()
