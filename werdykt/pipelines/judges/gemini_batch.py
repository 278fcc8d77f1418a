"""Gemini's Batch API: half the price, and up to a day's wait.

Nothing is kept here. A job's name is a hash of its questions, so a run that is started again
finds its jobs at Google and does not pay twice.
"""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from google.genai import types

from werdykt.errors import WerdyktError
from werdykt.pipelines.judges import JudgeError, Judgement, Referral
from werdykt.pipelines.judges.gemini import Gemini, translated_errors
from werdykt.pipelines.judges.questions import Question, billed_once
from werdykt.pipelines.judges.spending import Reservation

_RATE = 0.5
_PAID_ROUNDS = 3
_JOB_BYTES = 8_000_000  # Google takes 20 MB; a job of this size also fits the usual daily cap
_REQUEST_BYTES = 2_000  # the schema and settings that go with each question
_FAILED_POLLS = 10

OnPoll = Callable[[int, int], None]  # jobs finished, jobs in all
_Outcomes = dict[str, Judgement | JudgeError]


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

    def consider(
        self,
        referrals: Sequence[Referral],
        deadline: float | None,  # noqa: ARG002 - a batch takes as long as Google needs
    ) -> list[Judgement | JudgeError]:
        questions = [Question.about(r, self.site_rules, self.gemini.room) for r in referrals]
        try:
            outcomes = self._answer(list({q.key: q for q in questions}.values()))
        except JudgeError as error:
            remedy = "Then run it again: jobs already sent are picked up, not paid for twice."
            raise WerdyktError(f"{error} {remedy}") from None
        return list(billed_once(questions, outcomes))

    def check(self) -> None:
        self.gemini.check()

    def _answer(self, questions: list[Question]) -> _Outcomes:
        outcomes: _Outcomes = {}
        sent, attempt, paid = self._jobs_at_google() if questions else {}, 0, 0
        while questions and paid < _PAID_ROUNDS:
            attempt += 1
            try:
                jobs = [self._job(part, attempt, sent) for part in _parts(questions)]
            except JudgeError as error:
                if not outcomes:
                    raise
                return outcomes | {q.key: error for q in questions}  # keep what is paid for
            paid += any(job.reservation for job in jobs)
            self._wait_for(jobs)
            for job in jobs:
                outcomes |= self._collect(job)
            questions = [q for q in questions if _worth_retrying(outcomes[q.key])]
        return outcomes

    def _jobs_at_google(self) -> dict[str | None, types.BatchJob]:
        """Each by its name alone, since a listed job may come without its answers."""
        with translated_errors():
            return {
                job.display_name: types.BatchJob(name=job.name)
                for job in self.gemini.client.batches.list(config={"page_size": 100})
            }

    def _job(
        self, questions: list[Question], attempt: int, sent: dict[str | None, types.BatchJob]
    ) -> _Job:
        digest = hashlib.sha256(" ".join([self.gemini.model, *(q.key for q in questions)]).encode())
        name = f"werdykt-{digest.hexdigest()[:32]}-{attempt}"
        if name in sent:
            return _Job(sent[name], questions, None)
        reservation = self.gemini.cap.reserve(_RATE * sum(map(self.gemini.estimate, questions)))
        requests = [
            types.InlinedRequest(
                contents=q.user, config=self.gemini.config(q), metadata={"key": q.key}
            )
            for q in questions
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
        return _Job(remote, questions, reservation)

    def _wait_for(self, jobs: list[_Job]) -> None:
        failures = 0
        while True:
            try:
                for job in jobs:
                    if not job.remote.done:
                        with translated_errors():
                            job.remote = self.gemini.client.batches.get(name=job.remote.name or "")
                failures = 0
            except JudgeError:
                if (failures := failures + 1) == _FAILED_POLLS:
                    raise
            self.on_poll(finished := sum(job.remote.done for job in jobs), len(jobs))
            if finished == len(jobs):
                return
            time.sleep(self.poll_seconds)

    def _collect(self, job: _Job) -> _Outcomes:
        """By key alone: Google's answers can be out of order, or missing."""
        items = (job.remote.dest and job.remote.dest.inlined_responses) or []
        responses = {(item.metadata or {}).get("key"): item.response for item in items}
        if job.reservation:
            usages = (self.gemini.usage(item.response, _RATE) for item in items if item.response)
            job.reservation.settle(sum(usage.cost_usd or 0 for usage in usages))
        return {q.key: self._outcome(q, responses.get(q.key)) for q in job.questions}

    def _outcome(
        self, question: Question, response: types.GenerateContentResponse | None
    ) -> Judgement | JudgeError:
        if response is None:
            return JudgeError(
                "judge_unavailable", "Google's batch ended without an answer for this comment."
            )
        try:
            return question.judgement(
                self.gemini.reply(response, self.gemini.usage(response, _RATE))
            )
        except JudgeError as error:
            return error


def _parts(questions: list[Question]) -> Iterator[list[Question]]:
    part: list[Question] = []
    size = 0
    for question in questions:
        part.append(question)
        size += len(json.dumps(question.system + question.user)) + _REQUEST_BYTES
        if size >= _JOB_BYTES:
            yield part
            part, size = [], 0
    if part:
        yield part


def _worth_retrying(outcome: Judgement | JudgeError) -> bool:
    return isinstance(outcome, JudgeError) and outcome.code != "judge_blocked"
