"""Whether each part can be used now."""

import threading
from dataclasses import replace

from cachetools import TTLCache, cached
from sqlalchemy.exc import SQLAlchemyError

from werdykt.moderation.desk import Desk
from werdykt.pipelines.judges import JudgeError
from werdykt.records import Readiness
from werdykt.store import cases, versions

_OK = "ok"


@cached(TTLCache(maxsize=8, ttl=1), condition=threading.Condition())
def readiness(desk: Desk) -> Readiness:
    """Cached for a second: anybody may ask, and each asking would call the judge's server."""
    (probe,) = replace(desk.preset, judge=None).analyze(["Ready?"])
    parts = {"screen": probe.error.message if probe.error else _OK, "database": _database(desk)}
    if judge := desk.preset.judge:
        try:
            judge.check()
            parts["judge"] = _OK
        except JudgeError as error:
            parts["judge"] = str(error)
    if url := desk.settings.broker_url:
        parts["broker"] = _broker(url.get_secret_value())
    return Readiness(ready=set(parts.values()) == {_OK}, parts=parts)


def cases_waiting(desk: Desk) -> int:
    with desk.database.reading() as db:
        return cases.count(db)


def _database(desk: Desk) -> str:
    try:
        with desk.database.reading() as db:
            versions.in_force(db)
    except SQLAlchemyError:
        return "The database does not answer. Run: werdykt doctor"
    return _OK


def _broker(url: str) -> str:
    import redis

    try:
        with redis.Redis.from_url(url, socket_connect_timeout=1, socket_timeout=1) as client:
            client.ping()
    except redis.RedisError:
        return "Redis does not answer, so jobs wait. Start it, or check WERDYKT_BROKER_URL."
    return _OK
