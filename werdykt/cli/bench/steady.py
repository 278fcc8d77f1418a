"""A site's live comments: short, stored, and sent at a steady pace however slow the answers are."""

import json
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from itertools import cycle
from multiprocessing import get_context
from multiprocessing.connection import Connection

_PACE = 0.1  # seconds between two comments


@dataclass
class SteadyClient:
    _pipe: Connection
    errors: list[str] = field(default_factory=list)

    @contextmanager
    def sending(self) -> Iterator[list[float]]:
        """Its waits in ms, which are there once the block has ended."""
        waits: list[float] = []
        self._pipe.send("start")
        try:
            yield waits
        finally:
            self._pipe.send("stop")
            answers = self._pipe.recv()
        waits += (wait for wait, _ in answers)
        self.errors += (error for _, error in answers if error)


@contextmanager
def steady_client(address: str, key: str, texts: Sequence[str]) -> Iterator[SteadyClient]:
    """In a process of its own, or it would time the benchmark's other threads as well."""
    context = get_context("spawn")
    ours, its = context.Pipe()
    process = context.Process(target=_follow, args=(its, address, key, texts), daemon=True)
    with ours:
        with its:
            process.start()
        ours.recv()
        yield SteadyClient(ours)
    process.join()


def _follow(orders: Connection, address: str, key: str, texts: Sequence[str]) -> None:
    comments = cycle(texts)
    with suppress(EOFError, KeyboardInterrupt), ThreadPoolExecutor(64) as pool:
        orders.send("ready")
        while orders.recv():
            sent = []
            while not orders.poll(_PACE):
                sent.append(pool.submit(_send, address, key, next(comments), time.perf_counter()))
            orders.recv()
            orders.send([each.result() for each in sent])


def _send(address: str, key: str, text: str, due: float) -> tuple[float, str | None]:
    """The wait in ms, and the error if there was one."""
    body, headers = json.dumps({"texts": [text]}), {"Authorization": f"Bearer {key}"}
    error = None
    try:
        with closing(HTTPConnection(address, timeout=60)) as connection:
            connection.request("POST", "/analyze-batch", body.encode(), headers)
            reply = json.load(response := connection.getresponse())
        if response.status != HTTPStatus.OK or reply["summary"]["failed"]:
            error = reply.get("code", "failed")
    except (OSError, HTTPException) as fault:
        error = type(fault).__name__
    return 1000 * (time.perf_counter() - due), error
