"""Exporting and erasing on request, and letting text expire."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import chain

from sqlalchemy import Connection

from werdykt.access.roles import confined_to
from werdykt.moderation import lifecycle, steps
from werdykt.moderation.backend import Backend
from werdykt.moderation.lookup import for_its_author, with_history
from werdykt.pipelines.judges.live import LiveJudge
from werdykt.pipelines.policy import Policy
from werdykt.records import Caller, StoredVerdict
from werdykt.store import authors, erasure, verdicts
from werdykt.store.tables import now
from werdykt.store.verdicts import VerdictRow

_AT_A_TIME = 1000
_PAGE = 20


def export_author(backend: Backend, site: str, author: str) -> Iterator[StoredVerdict]:
    """Read a few at a time, as they are asked for: one author may have written gigabytes."""
    with backend.database.reading() as db:
        numbers = authors.numbers(db, site, author)
    return chain.from_iterable(_exported(backend, some) for some in _in_pages(numbers))


def erase_verdict(backend: Backend, caller: Caller, verdict_id: str) -> None:
    """Even one that has expired: an earlier wording may be kept for longer."""
    policy = backend.policy()
    with backend.database.erasing() as db:
        _erase(db, [verdicts.get_even_if_erased(db, verdict_id, confined_to(caller))], policy)
    _forget_answers(backend)


def erase_author(backend: Backend, site: str, author: str) -> int:
    policy = backend.policy()
    with backend.database.erasing() as db:
        theirs = authors.numbers(db, site, author)
        _erase(
            db, [row for some in _in_pages(theirs) for row in authors.comments(db, some)], policy
        )
        erasure.erase_from_jobs(db, site, "author", author)
    _forget_answers(backend)
    return len(theirs)


def expire_text(backend: Backend) -> int:
    """Erase some of the comments that are past their time, and say how many."""
    terms = {False: backend.settings.keep_days, True: backend.settings.keep_flagged_days}

    def overdue(db: Connection) -> list[int]:
        return [
            seq
            for flagged, days in terms.items()
            for seq in erasure.expired(db, flagged, now() - timedelta(days), _AT_A_TIME)
        ]

    with backend.database.reading() as db:
        if not overdue(db):
            return 0
    with backend.database.erasing() as db:
        erasure.erase(db, numbers := overdue(db))
    return len(numbers)


def _in_pages(numbers: list[int]) -> Iterator[list[int]]:
    return (numbers[first : first + _PAGE] for first in range(0, len(numbers), _PAGE))


def _exported(backend: Backend, numbers: list[int]) -> list[StoredVerdict]:
    with backend.database.reading() as db:
        return [for_its_author(with_history(db, row)) for row in authors.comments(db, numbers)]


def _erase(db: Connection, rows: list[VerdictRow], policy: Policy) -> None:
    for row in rows:
        if not row.erased:
            steps.take(db, row, lifecycle.Erasure(), policy)
    for row in rows:
        erasure.erase_from_replies(db, row)
        erasure.erase(db, erasure.with_earlier_wordings(db, row))
        if row.ref:
            erasure.erase_from_jobs(db, row.site, "ref", row.ref)


def _forget_answers(backend: Backend) -> None:
    if isinstance(backend.preset.judge, LiveJudge):
        backend.preset.judge.forget()
