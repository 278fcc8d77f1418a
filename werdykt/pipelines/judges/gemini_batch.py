"""Gemini's Batch API: half the price, and up to a day's wait.

Nothing is kept here. A job's name is a hash of all the questions and its place among them, so a
run that is started again finds its jobs at Google, whatever the cap is by then, and does not pay
twice. The jobs are deleted when their answers are handed over.
"""

import hashlib
import json
import logging
import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from google.genai import types

from werdykt import turns
from werdykt.errors import WerdyktError
from werdykt.pipelines.judges import JudgeError, Judgement, Referral
from werdykt.pipelines.judges.gemini import ROOM, Gemini, translated_errors
from werdykt.pipelines.judges.questions import Question, billed_once
from werdykt.pipelines.judges.spending import BATCH_RATE, Reservation

_PAID_ROUNDS = 3
_JOB_BYTES = 8_000_000  # Google takes 20 MB
_REQUEST_BYTES = 2_000  # the schema and settings that go with each question
_ROUNDING = 1e-9  # dollars, so that a job that just fits the cap is not refused by it
_FAILED_POLLS = 10
_DELETIONS = 3

OnPoll = Callable[[int, int], None]  # jobs finished, jobs in all
_Outcomes = dict[str, Judgement | JudgeError]
_Sent = dict[str, types.BatchJob]

log = logging.getLogger(__name__)


@dataclass
class _Job:
    remote: types.BatchJob
    questions: list[Question]
    reservation: Reservation | None  # None if an earlier run paid


@dataclass(frozen=True)
class GeminiBatchJudge:
    gemini: Gemini
    site_rules: str = ""
    on_poll: OnPoll = lambda _finished, _all: None
    poll_seconds: float = 15
    all_or_nothing: bool = False
    """If some comments cannot be sent, raise, and leave the answers at Google for the next run."""
    still_wanted: Callable[[], bool] = lambda: True
    """Asked if the work is abandoned. If it is wanted, another run will pick its jobs up."""

    def consider(
        self,
        referrals: Sequence[Referral],
        deadline: float | None,  # noqa: ARG002 - a batch takes as long as Google needs
    ) -> list[Judgement | JudgeError]:
        questions = [Question.about(r, self.site_rules, ROOM) for r in referrals]
        jobs: list[_Job] = []
        try:
            outcomes = self._answer(list({q.key: q for q in questions}.values()), jobs)
        except turns.AbandonedError:
            if not self.still_wanted():
                self._withdraw(jobs)
            raise
        self._withdraw(jobs)
        return list(billed_once([question.key for question in questions], outcomes))

    def check(self) -> None:
        self.gemini.check()

    def _answer(self, questions: list[Question], jobs: list[_Job]) -> _Outcomes:
        """Every job, new or resumed, is added to `jobs` as soon as it is known."""
        outcomes: _Outcomes = {}
        attempt = paid = 0
        try:
            while questions and paid < _PAID_ROUNDS:
                attempt, earlier = attempt + 1, len(jobs)
                for job in self._round(questions, attempt, jobs):
                    outcomes |= self._collect(job)
                paid += any(job.reservation for job in jobs[earlier:])
                questions = [q for q in questions if _worth_retrying(outcomes[q.key])]
        except JudgeError as error:
            if not outcomes or (self.all_or_nothing and attempt == 1):
                raise self._stopped(error, len(outcomes), len(questions)) from None
            outcomes = {q.key: error for q in questions} | outcomes  # keep what is paid for
        return outcomes

    def _round(self, questions: list[Question], attempt: int, jobs: list[_Job]) -> Iterator[_Job]:
        """Finished jobs that ask each question once.

        As many are sent as the cap allows. Their true cost, once known, may leave room for more.
        """
        digest = hashlib.sha256(" ".join([self.gemini.model, *(q.key for q in questions)]).encode())
        series, start = f"werdykt-{digest.hexdigest()[:32]}-{attempt}", 0
        while start < len(questions):
            earlier, sent = len(jobs), self._jobs_at_google()
            try:
                while start < len(questions):
                    job = _resumed(series, questions, start, sent)
                    jobs.append(job or self._new_job(series, questions, start))
                    start += len(jobs[-1].questions)
            except JudgeError:
                if len(jobs) == earlier:
                    raise
            self._wait_for(jobs[earlier:])
            yield from jobs[earlier:]

    def _jobs_at_google(self) -> _Sent:
        """Each by its name alone, since a listed job may come without its answers."""
        with translated_errors():
            return {
                job.display_name or "": types.BatchJob(name=job.name)
                for job in self.gemini.client.batches.list(config={"page_size": 100})
            }

    def _new_job(self, series: str, questions: list[Question], start: int) -> _Job:
        part, estimate = self._affordable(questions[start:])
        name = series if len(part) == len(questions) else f"{series}-{start}-{start + len(part)}"
        reservation = self.gemini.cap.reserve(estimate)
        requests = [
            types.InlinedRequest(
                contents=q.user, config=self.gemini.config(q), metadata={"key": q.key}
            )
            for q in part
        ]
        try:
            with translated_errors():
                created = self.gemini.client.batches.create(
                    model=self.gemini.model, src=requests, config={"display_name": name}
                )
            remote = types.BatchJob(name=created.name)
        except JudgeError:
            time.sleep(self.poll_seconds)  # the job may have been created all the same
            if not (found := self._jobs_at_google().get(name)):
                reservation.settle(0)
                raise
            remote = found
        return _Job(remote, part, reservation)

    def _affordable(self, questions: list[Question]) -> tuple[list[Question], float]:
        """The first questions that fit a job and today's cap, one at least, and their estimate."""
        left, dollars, size = self.gemini.cap.left() - _ROUNDING, 0.0, 0
        for count, question in enumerate(questions):
            estimate = BATCH_RATE * self.gemini.estimate(question)
            if count and (size >= _JOB_BYTES or (estimate and dollars + estimate > left)):
                return questions[:count], dollars
            dollars += estimate
            size += len(json.dumps(question.system + question.user)) + _REQUEST_BYTES
        return questions, dollars

    def _wait_for(self, jobs: list[_Job]) -> None:
        failures = 0
        while True:
            try:
                for job in jobs:
                    if not job.remote.done:
                        with translated_errors():
                            job.remote = self.gemini.client.batches.get(name=job.remote.name or "")
                failures = 0
            except JudgeError as error:
                if (failures := failures + 1) == _FAILED_POLLS:
                    raise self._stopped(error) from None
            turns.stop_if_abandoned()
            self.on_poll(finished := sum(job.remote.done for job in jobs), len(jobs))
            if finished == len(jobs):
                return
            time.sleep(self.poll_seconds)

    def _collect(self, job: _Job) -> _Outcomes:
        """By key alone: Google's answers can be out of order, or missing."""
        items = (job.remote.dest and job.remote.dest.inlined_responses) or []
        responses = {(item.metadata or {}).get("key"): item.response for item in items}
        if job.reservation:
            costs = (self.gemini.cost(item.response) for item in items if item.response)
            job.reservation.settle(BATCH_RATE * sum(costs))
        return {q.key: self._outcome(q, responses.get(q.key)) for q in job.questions}

    def _outcome(
        self, question: Question, response: types.GenerateContentResponse | None
    ) -> Judgement | JudgeError:
        if response is None:
            return JudgeError(
                "judge_unavailable", "Google's batch ended without an answer for this comment.", 0
            )
        try:
            return question.judgement(self.gemini.reply(response, BATCH_RATE))
        except JudgeError as error:
            return error

    def _stopped(self, error: JudgeError, answered: int = 0, asked: int = 0) -> WerdyktError:
        progress = f"Google has answered {answered:,} of {asked:,} comments. " if answered else ""
        rest = "" if self.all_or_nothing else " for the comments that are left"
        return WerdyktError(
            f"{progress}{error} Then run it again{rest}: "
            "jobs already sent are picked up, not paid for twice."
        ).because(error.code)

    def _withdraw(self, jobs: list[_Job]) -> None:
        for job in reversed(jobs):  # so that a crash leaves those which a new run looks for first
            if not job.remote.done:  # deleting alone would not stop it
                with suppress(JudgeError), translated_errors():
                    self.gemini.client.batches.cancel(name=job.remote.name or "")
            self._delete(job.remote)

    def _delete(self, job: types.BatchJob) -> None:
        """Google would keep it, comments and all, for weeks. A failure costs no answer."""
        client, file = self.gemini.client, job.dest and job.dest.file_name
        for attempt in range(1, _DELETIONS + 1):
            try:
                with translated_errors():
                    if file:
                        client.files.delete(name=file)
                        file = None
                    client.batches.delete(name=job.name or "")
                return
            except JudgeError as error:
                if error.retry_after is None or attempt == _DELETIONS:
                    log.warning("%s could not be deleted, and stays at Google. %s", job.name, error)
                    return
            time.sleep(self.poll_seconds)


def _resumed(series: str, questions: list[Question], start: int, sent: _Sent) -> _Job | None:
    """An earlier run's job that begins at this question. One without a range holds them all."""
    for name, remote in sent.items():
        found = re.fullmatch(rf"{series}(?:-(\d+)-(\d+))?", name)
        if found and int(found[1] or 0) == start:
            return _Job(remote, questions[start : int(found[2] or len(questions))], None)
    return None


def _worth_retrying(outcome: Judgement | JudgeError) -> bool:
    return isinstance(outcome, JudgeError) and (
        outcome.code in ("judge_invalid", "judge_cut_off") or outcome.retry_after is not None
    )
