"""Rate limits: in memory, or in Redis when several processes must share them."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from limits import RateLimitItem, RateLimitItemPerMinute
from limits.errors import StorageError
from limits.storage import MemoryStorage, storage_from_string
from limits.strategies import FixedWindowRateLimiter

from werdykt.errors import RefusedError, needs_extra
from werdykt.settings import Settings

Answer = TypeVar("Answer")

# Never by address: the dashboard's users all share one, as do those behind a proxy.
_WRONG_GUESSES = RateLimitItemPerMinute(10)

log = logging.getLogger(__name__)


class Rates:
    def __init__(self, settings: Settings) -> None:
        self._requests = RateLimitItemPerMinute(settings.rate_limit)
        self._shared = self._own = FixedWindowRateLimiter(MemoryStorage())
        if settings.broker_url:
            with needs_extra("workers", "WERDYKT_BROKER_URL"):
                import redis  # noqa: F401
            url = settings.broker_url.get_secret_value()
            storage = storage_from_string(
                url, wrap_exceptions=True, socket_timeout=0.5, socket_connect_timeout=0.5
            )
            self._shared = FixedWindowRateLimiter(storage)

    def count_request(self, caller: str) -> None:
        limit, who = self._requests, ("caller", caller)
        if not self._ask(lambda limiter: limiter.hit(limit, *who)):
            raise self._refusal(limit, who, "requests")

    def check_guesses(self, guesser: str) -> None:
        who = "guesser", guesser
        if not self._ask(lambda limiter: limiter.test(_WRONG_GUESSES, *who)):
            raise self._refusal(_WRONG_GUESSES, who, "wrong passwords")

    def count_wrong_guess(self, guesser: str) -> None:
        self._ask(lambda limiter: limiter.hit(_WRONG_GUESSES, "guesser", guesser))

    def _refusal(self, limit: RateLimitItem, who: tuple[str, ...], what: str) -> RefusedError:
        reset = self._ask(lambda limiter: limiter.get_window_stats(limit, *who).reset_time)
        message = f"More than {limit.amount} {what} a minute. Wait, then try again."
        return RefusedError(429, "rate_limited", message, retry_after=reset - time.time())

    def _ask(self, question: Callable[[FixedWindowRateLimiter], Answer]) -> Answer:
        try:
            return question(self._shared)
        except StorageError:
            log.warning("Redis is unreachable, so this process counts requests by itself")
            return question(self._own)
