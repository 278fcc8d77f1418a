"""The server's memory after a day's comments, with all loaded that its settings can load."""

import re
from functools import partial

import httpx

from werdykt.cli.bench.load import in_batches, send, warm_up
from werdykt.cli.bench.rig import Figures, Rig, medians
from werdykt.cli.terminal import err

_SETTINGS = {"the screen alone": "off", "with the second reader": "flagged"}
# Comments, how many go in a request, and the clients that send at once.
_LOADS = ((900, 1, 1), (900, 1, 8), (900, 1, 32), (7300, 100, 2))


def measure(rig: Rig) -> Figures:
    for name, second_reader in _SETTINGS.items():
        yield from medians(partial(_after_loads, rig, name, second_reader))


def _after_loads(rig: Rig, name: str, second_reader: str) -> Figures:
    with rig.server(second_reader=second_reader) as url:
        warm_up(url)
        sent = 0
        for count, batch, clients in _LOADS:
            texts = rig.comments(sent + rig.scaled(count))[sent:]
            send(url, "/analyze-batch", in_batches(texts, batch), clients)
            sent += len(texts)
        metrics = httpx.get(f"{url}/metrics").text
    if memory := re.search(r"^process_resident_memory_bytes (\S+)", metrics, re.MULTILINE):
        yield f"MB in the server after {sent:,} comments, {name}", float(memory[1]) / 1e6
    else:
        err.print("Skipped: on this system the server cannot tell its memory.")
