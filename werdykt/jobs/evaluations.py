"""Evaluations in the background, one at a time.

A run lives in the process that was asked for it, so its labelled file is never stored.
"""

import logging
import threading
from contextlib import suppress
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection

from werdykt import turns
from werdykt.errors import RefusedError
from werdykt.evalset.dataset import Dataset
from werdykt.evalset.report import Report, Site
from werdykt.jobs import leases
from werdykt.moderation.backend import Backend
from werdykt.moderation.evaluations import evaluate_screen
from werdykt.records import Caller, Evaluation
from werdykt.store import evaluations, verdicts
from werdykt.store.faults import StoreError
from werdykt.store.tables import now

_GRACE = 3  # seconds

log = logging.getLogger(__name__)


class Evaluator:
    """Starts this process's runs, and ends the last of them when the server stops."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._last: _Run | None = None

    def start(self, caller: Caller, dataset: Dataset, site: Site) -> Evaluation:
        run = Evaluation(
            id=verdicts.new_id(),
            name=dataset.name,
            owner=caller.name,
            state="running",
            total=len(dataset.comments),
            done=0,
            created_at=now(),
        )
        with self._backend.database.writing() as db:
            _refuse_a_second(db)
            evaluations.add(db, run, caller.site, leases.end(self._backend.settings))
        self._last = _Run(self._backend, run.id, dataset, site)
        self._last.thread.start()
        return run

    def check_free(self) -> None:
        """So that no file is read in vain."""
        with self._backend.database.reading() as db:
            _refuse_a_second(db)

    def stop(self) -> None:
        if self._last and self._last.update(state="interrupted"):
            self._last.thread.join(_GRACE)


class _Run:
    def __init__(self, backend: Backend, run_id: str, dataset: Dataset, site: Site) -> None:
        self._backend, self._id = backend, run_id
        # As an argument, the data set is let go when the thread ends.
        self.thread = threading.Thread(
            target=self._work, args=(dataset, site), name="evaluation", daemon=True
        )

    def update(self, **values: Any) -> bool:
        """Renews the lease too. False once it has ended; a busy database does not end it."""
        until = leases.end(self._backend.settings)
        with suppress(StoreError), self._backend.database.writing() as db:
            return evaluations.update_running(db, self._id, lease_until=until, **values)
        return True

    def _work(self, dataset: Dataset, site: Site) -> None:
        seconds = self._backend.settings.job_lease_seconds
        try:
            with turns.working() as work, leases.kept(self.update, seconds, on_loss=work.leave):
                report = evaluate_screen(
                    self._backend, dataset, site=site, on_progress=self._advance, most_quoted=None
                )
                by_row = {example.number: example.comment for example in dataset.examples}
                with self._backend.database.writing() as db:
                    evaluations.finish(db, self._id, report, by_row)
        except turns.AbandonedError:
            pass  # whoever ended it has said why
        except Exception:
            log.exception("An evaluation failed")
            self.update(state="failed")

    def _advance(self, done: int, _total: int) -> None:
        if not self.update(done=done):
            raise turns.AbandonedError


def listed(backend: Backend) -> list[Evaluation]:
    with backend.database.reading() as db:
        return evaluations.latest(db, limit=50)


def get(backend: Backend, run_id: str) -> Evaluation:
    with backend.database.reading() as db:
        return _found(db, run_id)


def report(backend: Backend, run_id: str) -> Report:
    with backend.database.reading() as db:
        run = _found(db, run_id)
        if made := evaluations.report(db, run.id):
            return made
    message = f'The evaluation is "{run.state}", and only one that is "done" has a report.'
    raise RefusedError(409, "no_report", message).because("no_report")


def cancel(backend: Backend, caller: Caller, run_id: str) -> Evaluation:
    with backend.database.writing() as db:
        evaluations.update_running(db, _own(db, caller, run_id).id, state="cancelled")
        return _found(db, run_id)


def delete(backend: Backend, caller: Caller, run_id: str) -> None:
    with backend.database.erasing() as db:
        evaluations.delete(db, _own(db, caller, run_id).id)


def expire(backend: Backend) -> None:
    """Reports quote comments, so they are kept no longer than a job's results."""
    with backend.database.reading() as db:
        old = evaluations.older(db, now() - timedelta(backend.settings.keep_jobs_days))
    for run_id in old:
        with backend.database.erasing() as db:
            evaluations.delete(db, run_id)


def _refuse_a_second(db: Connection) -> None:
    if evaluations.any_running(db):
        message = "Another evaluation is running. Wait for it, or cancel it."
        refusal = RefusedError(409, "evaluation_running", message, retry_after=5)
        raise refusal.because("evaluation_running")


def _found(db: Connection, run_id: str) -> Evaluation:
    if run_id.isalnum() and (run := evaluations.get(db, run_id)):
        return run
    message = "There is no such evaluation. Check its id; old ones are deleted."
    raise RefusedError(404, "not_found", message).because("no_evaluation")


def _own(db: Connection, caller: Caller, run_id: str) -> Evaluation:
    run = _found(db, run_id)
    if caller.name != run.owner and caller.role != "admin":
        message = f"Only {run.owner}, who started this evaluation, or an admin may do that."
        raise RefusedError(403, "forbidden", message).because("others_evaluation", owner=run.owner)
    return run
