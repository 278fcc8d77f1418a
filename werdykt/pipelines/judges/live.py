"""A judge that answers while the request waits, and cannot make it wait for ever."""

import hashlib
import logging
import math
import threading
import time
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from cachetools import TTLCache
from tenacity import RetryCallState, Retrying, retry_if_exception

from werdykt import turns
from werdykt.pipelines.judges import JudgeError, Judgement, Referral
from werdykt.pipelines.judges.breaker import Breaker
from werdykt.pipelines.judges.pool import RankedPool
from werdykt.pipelines.judges.questions import LanguageModel, Question, billed_once
from werdykt.verdict import Usage

_ATTEMPTS = 3
_LONGEST_PAUSE = 60
_GLANCE = 0.1  # seconds between two looks at whether the client is still there
_CACHED_ANSWERS = 5_000
_CACHE_SECONDS = 600  # short, since answers quote comments that may be erased

log = logging.getLogger(__name__)
Result = TypeVar("Result")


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
        self._pool = RankedPool[Judgement](concurrency, "judge")
        self._breaker = Breaker()
        self._cache: TTLCache[str, Judgement] = TTLCache(_CACHED_ANSWERS, _CACHE_SECONDS)
        self._cache_lock = threading.Lock()

    def consider(
        self, referrals: Sequence[Referral], deadline: float | None
    ) -> list[Judgement | JudgeError]:
        seconds = math.inf if deadline is None else deadline
        limits = _Limits(min(self._timeout, seconds), time.monotonic() + seconds)
        futures: dict[Referral, Future[Judgement]] = {}
        try:
            for place, referral in enumerate(dict.fromkeys(referrals)):
                find = self._recall if referral.remember and not referral.deep else self._find
                # Requests go ahead of jobs, and one's first comment ahead of another's fiftieth.
                rank = deadline is None, place
                futures[referral] = self._pool.submit(rank, partial(find, referral, limits))
            _wait_for(futures.values(), limits)
            return list(billed_once(referrals, {key: _outcome(f) for key, f in futures.items()}))
        finally:
            for future in futures.values():
                future.cancel()

    def check(self) -> None:
        self._llm.check()

    def forget(self) -> None:
        with self._cache_lock:
            self._cache.clear()

    def _recall(self, referral: Referral, limits: _Limits) -> Judgement:
        key = hashlib.sha256(ascii(referral).encode()).hexdigest()
        with self._cache_lock:
            if cached := self._cache.get(key):
                return replace(cached, usage=Usage())
        judgement = self._find(referral, limits)
        with self._cache_lock:
            self._cache[key] = judgement
        return judgement

    def _find(self, referral: Referral, limits: _Limits) -> Judgement:
        """Ask, and ask once more if the answer is malformed."""
        # The breaker counts comments, not attempts: a burst of 429s that passes is no outage.
        with self._breaker.guard():
            room = _with_retries(self._llm.room, limits)
            question = Question.about(referral, self._site_rules, room)
            first = _with_retries(partial(self._llm.ask, question), limits)
            try:
                return question.judgement(first)
            except JudgeError:
                second = _with_retries(partial(self._llm.ask, question.again()), limits)
                return question.judgement(replace(second, usage=first.usage + second.usage))


def _wait_for(futures: Collection[Future[Judgement]], limits: _Limits) -> None:
    while futures and limits.left() > 0:
        turns.stand_aside()
        turns.stop_if_abandoned()
        futures = wait(futures, min(_GLANCE, limits.left())).not_done


def _with_retries(call: Callable[[float], Result], limits: _Limits) -> Result:
    def enough(state: RetryCallState) -> bool:
        no_time = _pause(state) > min(_LONGEST_PAUSE, limits.left())
        return no_time or state.attempt_number == _ATTEMPTS

    retrying = Retrying(retry=retry_if_exception(_may_pass), wait=_pause, stop=enough, reraise=True)
    return retrying(lambda: _in_time(call, limits))


def _in_time(call: Callable[[float], Result], limits: _Limits) -> Result:
    if (timeout := min(limits.timeout, limits.left())) <= 0:
        raise _late()
    try:
        return call(timeout)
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
