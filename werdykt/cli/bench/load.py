"""Clients that send requests as fast as they are answered."""

import json
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection
from typing import NamedTuple

import numpy as np

from werdykt.cli.bench.rig import GERMAN
from werdykt.errors import WerdyktError


class Load(NamedTuple):
    seconds: float
    p50_ms: float
    p99_ms: float


def in_batches(texts: list[str], size: int, **options: object) -> list[object]:
    return [{"texts": texts[at : at + size], **options} for at in range(0, len(texts), size)]


def warm_up(url: str) -> None:
    """So that the server has loaded each model that waits for its first need."""
    send(url, "/analyze-batch", [{"texts": [GERMAN], "deep": True, "store": False}], 1)


def send(url: str, path: str, bodies: Sequence[object], clients: int) -> Load:
    """With the standard library's client: a heavier one would take CPU from the server."""
    waiting = iter([json.dumps(body) for body in bodies])

    def client(_number: int) -> list[float]:
        waits = []
        with closing(HTTPConnection(url.removeprefix("http://"))) as connection:
            for body in waiting:
                sent = time.perf_counter()
                connection.request("POST", path, body.encode())
                response = connection.getresponse()
                response.read()
                waits.append(1000 * (time.perf_counter() - sent))
                if response.status != HTTPStatus.OK:
                    raise WerdyktError(f"{path} answered {response.status}. Run: werdykt doctor")
        return waits

    started = time.perf_counter()
    with ThreadPoolExecutor(clients) as pool:
        waits = [wait for own in pool.map(client, range(clients)) for wait in own]
    return Load(time.perf_counter() - started, *np.percentile(waits, [50, 99]).tolist())
