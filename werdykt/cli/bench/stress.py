"""Careless clients beside a steady live one, which must hardly notice them."""

import json
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from http import HTTPStatus
from random import Random

import httpx
import numpy as np

from werdykt.cli.bench.careless import LOADS, BrokenPromiseError, Target
from werdykt.cli.bench.rig import GERMAN, Figures, Rig, peak_memory
from werdykt.cli.bench.steady import SteadyClient, steady_client
from werdykt.errors import WerdyktError
from werdykt.evalset.sources.catalogue import load_dataset
from werdykt.verdict import MOST_CHARACTERS

_CAP = 1500  # MB
_QUIET = 20  # seconds, before the loads and again after them
_TIMES_AS_SLOW = 3


def measure(rig: Rig) -> Figures:
    if sys.platform != "linux":
        raise WerdyktError("The stress test reads the server's memory from /proc. Run it on Linux.")
    home, faults = rig.folder / "stress", list[str]()
    short = [example.comment.text for example in load_dataset("smoke", rig.settings).examples]
    with (
        rig.serving(home=home) as (url, server),
        _capped(server) as peaks,
        httpx.Client(base_url=url, timeout=300) as http,
        ExitStack() as clients,
    ):
        http.headers["Authorization"] = f"Bearer {_new_key(http, 'careless', 'admin')}"
        address, key = url.removeprefix("http://"), _new_key(http, "live", "service")
        live = clients.enter_context(steady_client(address, key, Random(0).sample(short, 100)))
        prose = " ".join(rig.comments(2000)).encode("ascii", "ignore").decode()
        target = Target(http, home, re.sub(r'["\\\s]+', " ", prose)[:MOST_CHARACTERS])
        # Each model is loaded at its first need, which is no part of this.
        target.analyze(json.dumps({"texts": [GERMAN], "deep": True}).encode())

        quiet, stressed = _in_quiet(rig, live), list[float]()
        rounds = {load.__name__.replace("_", " "): [load] for load in LOADS}
        for name, loads in (rounds | {"all at once": list(LOADS)}).items():
            with live.sending() as waits:
                figures = _run(loads, target, faults)
            yield from figures if name in rounds else ()
            yield f"ms at most for a live comment beside {name}", max(waits, default=0)
            stressed += waits
        quiet += _in_quiet(rig, live)
        if server.poll() is not None:
            faults.append(f"the server died, at {peaks[-1]:,.0f} MB")
        elif failed := target.answered(HTTPStatus.INTERNAL_SERVER_ERROR):
            faults.append(f"{failed} requests ended in a 500")

    for name, waits in (("in quiet", quiet), ("under stress", stressed)):
        yield f"live comments {name}", len(waits)
        yield f"ms, median, {name}", float(np.median(waits))
        yield f"ms, 99th percentile, {name}", float(np.percentile(waits, 99))
    slower = float(np.percentile(stressed, 99) / np.percentile(quiet, 99))
    yield "times the quiet 99th percentile", slower
    yield "errors for the live client", len(live.errors)
    yield "MB at most in the server", peaks[-1]
    if slower > _TIMES_AS_SLOW:
        faults.append(f"the live client was over {_TIMES_AS_SLOW} times as slow")
    if live.errors:
        faults.append(f"the live client got {', '.join(sorted(set(live.errors)))}")
    if faults:
        raise WerdyktError(f"The stress test failed: {'; '.join(faults)}.")


def _new_key(http: httpx.Client, name: str, role: str) -> str:
    created = http.post("/keys", json={"name": name, "role": role}).raise_for_status()
    return str(created.json()["token"])


def _in_quiet(rig: Rig, live: SteadyClient) -> list[float]:
    with live.sending() as waits:
        time.sleep(rig.scaled(_QUIET))
    return waits


def _run(
    loads: Sequence[Callable[[Target], Figures]], target: Target, faults: list[str]
) -> list[tuple[str, float]]:
    figures: list[tuple[str, float]] = []

    def run(load: Callable[[Target], Figures]) -> None:
        try:
            figures.extend(load(target))
        except (BrokenPromiseError, httpx.HTTPError, OSError) as fault:
            faults.append(f"{load.__name__.replace('_', ' ')}: {fault}")

    with ThreadPoolExecutor(len(loads)) as pool:
        list(pool.map(run, loads))
    return figures


@contextmanager
def _capped(server: subprocess.Popen[bytes]) -> Iterator[list[float]]:
    """Kills it as a container's limit would. The kernel records the peak, so none is missed."""
    peaks, stop = [0.0], threading.Event()

    def look() -> None:
        with suppress(OSError):
            peaks.append(max(peaks[-1], peak_memory(server)))
        if peaks[-1] > _CAP:
            server.kill()

    def watch() -> None:
        while not stop.wait(0.1):
            look()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield peaks
    finally:
        stop.set()
        look()
