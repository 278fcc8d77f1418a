"""Whether each part can be used now."""

import threading
from dataclasses import replace

from cachetools import TTLCache, cached
from pydantic import SecretStr
from sqlalchemy.exc import SQLAlchemyError

from werdykt.errors import WerdyktError, needs_extra
from werdykt.moderation.backend import Backend
from werdykt.pipelines.judges import JudgeError
from werdykt.records import Readiness
from werdykt.store import health, queue, versions
from werdykt.store.faults import StoreError

_OK = "ok"


@cached(TTLCache(maxsize=8, ttl=1), condition=threading.Condition())
def readiness(backend: Backend) -> Readiness:
    """Cached for a second: anybody may ask, and each asking would call the judge's server."""
    (probe,) = replace(backend.preset, judge=None).analyze(["Ready?"])
    parts = {"screen": probe.error.message if probe.error else _OK, "database": _database(backend)}
    if judge := backend.preset.judge:
        try:
            judge.check()
            parts["judge"] = _OK
        except JudgeError:  # its text names the judge's address, and anybody may read this
            parts["judge"] = "The judge cannot be used. Run: werdykt doctor"
    if url := backend.settings.broker_url:
        parts["broker"] = _broker(url)
    return Readiness(ready=set(parts.values()) == {_OK}, parts=parts)


def cases_waiting(backend: Backend) -> int:
    with backend.database.reading() as db:
        return queue.count(db)


def check_broker(url: SecretStr, timeout: float) -> None:
    with needs_extra("workers", "WERDYKT_BROKER_URL"):
        import redis

    try:
        with redis.Redis.from_url(
            url.get_secret_value(), socket_connect_timeout=timeout, socket_timeout=timeout
        ) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:  # its text may hold a part of the password
        raise WerdyktError(
            f"Cannot use Redis ({type(error).__name__}), so jobs wait. Start it, or write "
            "WERDYKT_BROKER_URL as redis://:PASSWORD@HOST:6379/0."
        ) from None


def _database(backend: Backend) -> str:
    try:
        health.check_writing(backend.database)
        with backend.database.reading() as db:
            versions.in_force(db, backend.encoder)
    except StoreError as fault:
        return str(fault)
    except SQLAlchemyError:
        return "The database does not answer. Run: werdykt doctor"
    return _OK


def _broker(url: SecretStr) -> str:
    try:
        check_broker(url, timeout=1)
    except WerdyktError as fault:
        return str(fault)
    return _OK
