"""Learning in the background: when an admin asks, each night, and after an upgrade.

A run is noted in the database. Any server with that screen takes it up, and again after a crash.
"""

import logging
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection

from werdykt import turns
from werdykt.errors import RefusedError, WerdyktError
from werdykt.jobs import leases
from werdykt.learning.decisions import FEWEST_DECISIONS, too_few
from werdykt.moderation import models, teacher
from werdykt.moderation.backend import Backend
from werdykt.records import Example, Learning, LearningRun, ModelVersion
from werdykt.store import judge_labels, learning, verdicts, versions
from werdykt.store.faults import StoreError
from werdykt.store.learning import Learner
from werdykt.store.tables import now
from werdykt.verdict import Notice

_NIGHT = range(2, 5)  # hours, in UTC
_COUNT_EVERY = timedelta(minutes=15)  # counting reads every decision
_WORTH_A_NIGHT = 0.01  # new decisions, as a share of all
_WORTH_A_FIRST_TRY = 100  # decisions; fewer can teach a new insult, and little else
_EXAMPLES, _EXCERPT = 3, 300

log = logging.getLogger(__name__)


def state(backend: Backend) -> Learning:
    last = _last_attempt(backend)
    with backend.database.reading() as db:
        decisions, labels = learning.count_decided(db), judge_labels.count(db)
        needed = (FEWEST_DECISIONS if last else _WORTH_A_FIRST_TRY) - decisions - labels
        active = versions.in_force(db, backend.encoder).site_model
        if last:
            needed = max(needed, _still_needed(db, last, active, labels))
        return Learning(
            decisions=decisions,
            judge_labels=labels,
            more_needed=max(0, needed),
            nightly=learning.is_nightly(db),
            judge=teacher.judge_of(backend),
            run=learning.learner(db, backend.encoder).run,
            examples=_examples(db, active),
            restorable=versions.usable(db, backend.encoder),
        )


def _last_attempt(backend: Backend) -> ModelVersion | None:
    return next((m for m in models.listed(backend) if m.encoder == backend.encoder), None)


def _still_needed(db: Connection, last: ModelVersion, active: int | None, labels: int) -> int:
    """The last attempt's guess holds only against the same model, and with its labels kept."""
    more = int(last.figures.get("more_needed", 0))
    stored = versions.site_model(db, last.version) if more else None
    if not stored or stored.replaces != active or labels < last.figures["by_judge"]:
        return 0
    return more - learning.count_decided(db, last.at)


def _examples(db: Connection, version: int | None) -> dict[str, list[Example]]:
    """Their text is looked up now, so what was erased is gone from here too."""
    by_kind = versions.examples(db, version)
    texts = learning.texts(db, [each for ids in by_kind.values() for each in ids])
    shown = {each: Example(verdict_id=each, text=text[:_EXCERPT]) for each, text in texts.items()}
    return {
        kind: [shown[i] for i in ids if i in shown][:_EXAMPLES] for kind, ids in by_kind.items()
    }


def start(backend: Backend, by: str, plan: teacher.Plan | None = None) -> None:
    """With a plan, the judge is asked first."""
    with backend.database.writing() as db:
        refuse_a_second(db, backend)
        if plan:
            judge_labels.add(db, plan.picked)
        elif (found := learning.count_decided(db) + judge_labels.count(db)) < FEWEST_DECISIONS:
            raise too_few(found)
        run = LearningRun(state="waiting", by=by, at=now(), teaching=plan and plan.teaching)
        learning.save(db, backend.encoder, Learner(run))


def refuse_a_second(db: Connection, backend: Backend) -> None:
    """Two runs would pay for the same labels."""
    if (last := learning.learner(db, backend.encoder).run) and last.under_way:
        message = "Werdykt is learning already. Wait for it, or cancel it on the Learning page."
        raise RefusedError(409, "learning_already", message, retry_after=5)


def cancel(backend: Backend) -> None:
    """Labels that the judge has given by then are kept."""
    with backend.database.erasing() as db:
        if (run := learning.learner(db, backend.encoder).run) and run.under_way:
            learning.save(db, backend.encoder, Learner(run.but(state="cancelled")))
            if run.teaching:
                judge_labels.drop_waiting(db)


def set_nightly(backend: Backend, nightly: bool) -> None:
    with backend.database.writing() as db:
        learning.set_nightly(db, backend.encoder, nightly)


class Tutor:
    """One server's part. `tend` is called every second."""

    def __init__(self, backend: Backend) -> None:
        self._backend, self._just_started = backend, True
        self._counted_at: datetime | None = None

    def tend(self) -> None:
        backend = self._backend
        with backend.database.reading() as db:
            learner = learning.learner(db, backend.encoder)
            nightly = now().hour in _NIGHT and learning.is_nightly(db)
        if learner.is_unattended:
            _Attendance(backend).attend()
        elif (self._just_started and models.is_outdated(backend)) or (
            nightly and self._is_due_tonight(learner.run)
        ):
            try:
                start(backend, models.ITSELF)
            except StoreError:
                raise
            except WerdyktError:
                pass  # a run is under way, or too few decisions are left
        self._just_started = False

    def _is_due_tonight(self, last: LearningRun | None) -> bool:
        if last and last.at.date() == now().date():
            return False
        if self._counted_at and now() < self._counted_at + _COUNT_EVERY:
            return False
        self._counted_at = now()
        latest = attempt.at if (attempt := _last_attempt(self._backend)) else None
        with self._backend.database.reading() as db:
            return learning.count_decided(db, latest) > _WORTH_A_NIGHT * learning.count_decided(db)


class _Attendance:
    """Holding the lease on the run, and doing it."""

    def __init__(self, backend: Backend) -> None:
        self._backend, self._holder = backend, verdicts.new_id()

    def attend(self) -> None:
        if not (run := self._claim()):
            return
        seconds = self._backend.settings.job_lease_seconds
        with (
            suppress(turns.AbandonedError),
            turns.working() as work,
            leases.kept(self._note, seconds, on_loss=work.leave),
        ):
            try:
                self._work(run)
            except StoreError:
                raise  # the lease runs out, and it is taken up again
            except WerdyktError as error:
                code = error.cause or getattr(error, "code", "learning_failed")
                self._note(state="failed", error=Notice(code=code, message=str(error)))
            except Exception:
                log.exception("Learning failed")
                failure = Notice(code="learning_failed", message="See the server's log.")
                self._note(state="failed", error=failure)

    def _work(self, run: LearningRun) -> None:
        if run.teaching:
            answers = teacher.ask(
                self._backend,
                lambda done, total: self._advance("asking", done, total),
                batch=run.teaching.batch,
                still_wanted=self._is_wanted,
            )
            failure = answers.failure
            notice = failure and Notice(code=failure.code, message=str(failure))
            self._note(unanswered=answers.unanswered, error=notice)
        self._advance("learning", 0, 0)
        model = models.learn(self._backend, run.by, on_progress=self._read)
        self._note(state="done", version=model.version)

    def _read(self, done: int, total: int) -> None:
        if done % 100 == 0 or done == total:
            self._advance("learning", done, total)

    def _advance(self, state: str, done: int, total: int) -> None:
        if not self._note(state=state, done=done, total=total):
            raise turns.AbandonedError

    def _claim(self) -> LearningRun | None:
        backend = self._backend
        with backend.database.writing() as db:
            learner = learning.learner(db, backend.encoder)
            run = learner.run if learner.is_unattended else None
            if run is None or (run.teaching and not teacher.judge_of(backend)):
                return None
            lease = self._holder, leases.end(backend.settings)
            learning.save(db, backend.encoder, Learner(run, *lease))
        return run

    def _note(self, **changes: Any) -> bool:
        """Renews the lease too. False if the run was cancelled, or another server has it."""
        backend = self._backend
        with backend.database.writing() as db:
            run, holder, _ = learning.learner(db, backend.encoder)
            if run is None or holder != self._holder:
                return False
            lease = holder, leases.end(backend.settings)
            learning.save(db, backend.encoder, Learner(run.but(**changes), *lease))
        return True

    def _is_wanted(self) -> bool:
        with self._backend.database.reading() as db:
            run = learning.learner(db, self._backend.encoder).run
        return bool(run and run.under_way and run.teaching)
