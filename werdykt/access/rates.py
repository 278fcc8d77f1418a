"""Rate limits: in memory, or in Redis when several processes must share them."""

import logging
import time

from limits import RateLimitItem, RateLimitItemPerMinute
from limits.errors import StorageError
from limits.storage import MemoryStorage, storage_from_string
from limits.strategies import FixedWindowRateLimiter

from werdykt.errors import RefusedError, needs_extra
from werdykt.settings import Settings

_LOG_INS_A_NAME = RateLimitItemPerMinute(10)
_LOG_INS_AN_ADDRESS = RateLimitItemPerMinute(60)  # the dashboard's users all share one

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
        self._count(self._requests, "caller", caller)

    def count_log_in(self, name: str, address: str) -> None:
        self._count(_LOG_INS_AN_ADDRESS, "address", address)
        self._count(_LOG_INS_A_NAME, "name", name)

    def _count(self, limit: RateLimitItem, *who: str) -> None:
        try:
            _count_in(self._shared, limit, who)
        except StorageError:
            log.warning("Redis is unreachable, so this process counts requests by itself")
            _count_in(self._own, limit, who)


def _count_in(limiter: FixedWindowRateLimiter, limit: RateLimitItem, who: tuple[str, ...]) -> None:
    if not limiter.hit(limit, *who):
        wait = limiter.get_window_stats(limit, *who).reset_time - time.time()
        message = f"More than {limit.amount} requests a minute. Wait, then try again."
        raise RefusedError(429, "rate_limited", message, retry_after=wait)
