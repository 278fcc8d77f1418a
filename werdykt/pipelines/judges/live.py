"""A judge that answers while the request waits, and cannot make it wait for ever."""

import logging
import math
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace

from cachetools import TTLCache
from tenacity import RetryCallState, Retrying, retry_if_exception, stop_after_attempt

from werdykt.pipelines.judges import Finding, JudgeError, Referral
from werdykt.pipelines.judges.breaker import Breaker
from werdykt.pipelines.judges.questions import LanguageModel, Question, Reply
from werdykt.verdict import Usage

_ATTEMPTS = 3
_LONGEST_PAUSE = 60
_CACHED_ANSWERS = 5_000
_CACHE_SECONDS = 600  # short, since answers quote comments that may be erased

log = logging.getLogger(__name__)


class LiveJudge:
    def __init__(
        self, llm: LanguageModel, *, timeout: float, concurrency: int, site_rules: str = ""
    ) -> None:
        self._llm, self._timeout, self._site_rules = llm, timeout, site_rules
        self._pool = ThreadPoolExecutor(concurrency, "judge")
        self._breaker = Breaker()
        self._cache: TTLCache[str, Finding] = TTLCache(_CACHED_ANSWERS, _CACHE_SECONDS)
        self._cache_lock = threading.Lock()

    def consider(
        self, referrals: Sequence[Referral], deadline: float | None
    ) -> list[Finding | JudgeError]:
        until = time.monotonic() + (math.inf if deadline is None else deadline)
        futures = [self._pool.submit(self._consider, referral, until) for referral in referrals]
        try:
            wait(futures, deadline)
            return list(map(_outcome, futures))
        finally:
            for future in futures:
                future.cancel()

    def check(self) -> None:
        self._llm.check()

    def forget(self) -> None:
        with self._cache_lock:
            self._cache.clear()

    def _consider(self, referral: Referral, until: float) -> Finding:
        question = Question.about(referral, self._site_rules, self._llm.room)
        if referral.deep or not referral.remember:
            return self._find(question, until)
        with self._cache_lock:
            if cached := self._cache.get(question.key):
                return replace(cached, usage=Usage())
        finding = self._find(question, until)
        with self._cache_lock:
            self._cache[question.key] = finding
        return finding

    def _find(self, question: Question, until: float) -> Finding:
        """Ask, and ask once more if the answer is malformed."""
        first = self._ask(question, until)
        try:
            return question.finding(first)
        except JudgeError:
            second = self._ask(question.again(), until)
            return question.finding(replace(second, usage=first.usage + second.usage))

    def _ask(self, question: Question, until: float) -> Reply:
        def no_time(state: RetryCallState) -> bool:
            return _pause(state) > min(_LONGEST_PAUSE, until - time.monotonic())

        def attempt() -> Reply:
            if (left := until - time.monotonic()) <= 0:
                raise _late()
            with self._breaker.guard():
                return self._llm.ask(question, min(self._timeout, left))

        return Retrying(
            retry=retry_if_exception(
                lambda e: isinstance(e, JudgeError) and e.retry_after is not None
            ),
            wait=_pause,
            stop=lambda state: stop_after_attempt(_ATTEMPTS)(state) or no_time(state),
            reraise=True,
        )(attempt)


def _pause(state: RetryCallState) -> float:
    """As long as the server asked, and longer with each attempt."""
    error = state.outcome and state.outcome.exception()
    asked = error.retry_after if isinstance(error, JudgeError) else None
    return max(asked or 0.0, 0.25 * 2.0**state.attempt_number)


def _outcome(future: Future[Finding]) -> Finding | JudgeError:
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
