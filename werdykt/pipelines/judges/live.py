"""A judge that answers while the request waits, and cannot make it wait for ever."""

import logging
import math
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace

from cachetools import TTLCache
from tenacity import RetryCallState, Retrying, retry_if_exception

from werdykt.pipelines.judges import JudgeError, Judgement, Referral
from werdykt.pipelines.judges.breaker import Breaker
from werdykt.pipelines.judges.questions import LanguageModel, Question, Reply, billed_once
from werdykt.verdict import Usage

_ATTEMPTS = 3
_LONGEST_PAUSE = 60
_CACHED_ANSWERS = 5_000
_CACHE_SECONDS = 600  # short, since answers quote comments that may be erased

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Limits:
    timeout: float  # for one call
    until: float  # for the whole request

    def left(self) -> float:
        return self.until - time.monotonic()


class LiveJudge:
    def __init__(
        self, llm: LanguageModel, *, timeout: float, concurrency: int, site_rules: str = ""
    ) -> None:
        self._llm, self._timeout, self._site_rules = llm, timeout, site_rules
        self._pool = ThreadPoolExecutor(concurrency, "judge")
        self._breaker = Breaker()
        self._cache: TTLCache[str, Judgement] = TTLCache(_CACHED_ANSWERS, _CACHE_SECONDS)
        self._cache_lock = threading.Lock()

    def consider(
        self, referrals: Sequence[Referral], deadline: float | None
    ) -> list[Judgement | JudgeError]:
        seconds = math.inf if deadline is None else deadline
        limits = _Limits(min(self._timeout, seconds), time.monotonic() + seconds)
        questions = [Question.about(r, self._site_rules, self._llm.room) for r in referrals]
        futures: dict[str, Future[Judgement]] = {}
        try:
            for question, referral in zip(questions, referrals, strict=True):
                if question.key not in futures:
                    find = self._recall if referral.remember and not referral.deep else self._find
                    futures[question.key] = self._pool.submit(find, question, limits)
            wait(futures.values(), None if deadline is None else limits.left())
            return list(billed_once(questions, {key: _outcome(f) for key, f in futures.items()}))
        finally:
            for future in futures.values():
                future.cancel()

    def check(self) -> None:
        self._llm.check()

    def forget(self) -> None:
        with self._cache_lock:
            self._cache.clear()

    def _recall(self, question: Question, limits: _Limits) -> Judgement:
        with self._cache_lock:
            if cached := self._cache.get(question.key):
                return replace(cached, usage=Usage())
        judgement = self._find(question, limits)
        with self._cache_lock:
            self._cache[question.key] = judgement
        return judgement

    def _find(self, question: Question, limits: _Limits) -> Judgement:
        """Ask, and ask once more if the answer is malformed."""
        # The breaker counts comments, not attempts: a burst of 429s that passes is no outage.
        with self._breaker.guard():
            first = self._ask(question, limits)
            try:
                return question.judgement(first)
            except JudgeError:
                second = self._ask(question.again(), limits)
                return question.judgement(replace(second, usage=first.usage + second.usage))

    def _ask(self, question: Question, limits: _Limits) -> Reply:
        def enough(state: RetryCallState) -> bool:
            no_time = _pause(state) > min(_LONGEST_PAUSE, limits.left())
            return no_time or state.attempt_number == _ATTEMPTS

        retrying = Retrying(
            retry=retry_if_exception(_may_pass), wait=_pause, stop=enough, reraise=True
        )
        return retrying(self._call, question, limits)

    def _call(self, question: Question, limits: _Limits) -> Reply:
        if (timeout := min(limits.timeout, limits.left())) <= 0:
            raise _late()
        try:
            return self._llm.ask(question, timeout)
        except JudgeError as error:
            if error.code == "judge_timeout" and timeout < limits.timeout / 2:
                raise _late() from None  # no fault of the judge's, which had little time
            raise


def _may_pass(error: BaseException) -> bool:
    return isinstance(error, JudgeError) and error.retry_after is not None


def _pause(state: RetryCallState) -> float:
    """As long as the server asked, and longer with each attempt."""
    error = state.outcome and state.outcome.exception()
    asked = error.retry_after if isinstance(error, JudgeError) else None
    return max(asked or 0.0, 0.25 * 2.0**state.attempt_number)


def _outcome(future: Future[Judgement]) -> Judgement | JudgeError:
    if not future.done():
        return _late()
    error = future.exception()
    if error is None:
        return future.result()
    if isinstance(error, JudgeError):
        return error
    log.error("The judge's client raised %s", type(error).__name__)  # its text may quote a comment
    return JudgeError("judge_invalid", f"The reply could not be read ({type(error).__name__}).")


def _late() -> JudgeError:
    return JudgeError(
        "judge_late",
        "The request's deadline passed. Send fewer comments, or raise WERDYKT_JUDGE_DEADLINE.",
    )
