"""A log line and metrics for every request."""

import logging
import re
import secrets
import time
from collections.abc import Iterable
from dataclasses import dataclass

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from werdykt import logs
from werdykt.api.intake import EXCHANGE
from werdykt.api.problems import respond
from werdykt.errors import RefusedError
from werdykt.turns import AbandonedError
from werdykt.verdict import Verdict

_CLIENT_LEFT = 499  # as nginx logs it
_SAFE_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)

log = logging.getLogger("werdykt.requests")


class Metrics:
    """Of this process, but for the queue and the cost."""

    def __init__(self) -> None:
        self.registry = own = CollectorRegistry()
        ProcessCollector(registry=own)
        self.requests = Histogram(
            "werdykt_request_seconds", "Time to answer", ["route", "status"], registry=own
        )
        self.waiting = Gauge("werdykt_queue_cases", "Cases that wait for a person", registry=own)
        self.cost = Gauge("werdykt_judge_cost_usd", "What the judge has cost", registry=own)
        self._verdicts = Counter(
            "werdykt_verdicts", "Verdicts given", ["label", "action"], registry=own
        )
        self._warnings = Counter("werdykt_warnings", "Warnings on verdicts", ["code"], registry=own)

    def count(self, verdicts: Iterable[Verdict]) -> None:
        for verdict in verdicts:
            self._verdicts.labels(verdict.label or "failed", verdict.action).inc()
            for warning in verdict.warnings:
                self._warnings.labels(warning.code).inc()


@dataclass
class Observer:
    app: ASGIApp
    metrics: Metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        given = Headers(scope=scope).get("x-request-id", "")
        name = given if _SAFE_ID.fullmatch(given) else secrets.token_hex(8)
        logs.request_id.set(name)
        started, status, is_part = time.perf_counter(), 0, EXCHANGE in scope

        async def stamped(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message).update(
                    {"x-request-id": name, "x-content-type-options": "nosniff"}
                )
            await send(message)

        try:
            await self.app(scope, receive, stamped)
        except AbandonedError:
            status = _CLIENT_LEFT
            if is_part:
                raise
        except Exception:
            log.exception("The request failed")
            if not status:
                failure = RefusedError(
                    500, "internal", f"Something went wrong. Look for {name} in the server's log."
                )
                await respond(scope["path"], failure)(scope, receive, stamped)
        # The route's pattern and not the URL, which can hold a key, an author or a search.
        route, seconds = getattr(scope.get("route"), "path", "other"), time.perf_counter() - started
        self.metrics.requests.labels(route, status).observe(seconds)
        facts = {
            "method": scope["method"],
            "route": route,
            "status": status,
            "seconds": round(seconds, 4),
        }
        return log.info("request", extra={"facts": facts})
