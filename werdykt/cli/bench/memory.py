"""The server's memory with the default settings, once it has loaded all that it can."""

import re

import httpx

from werdykt.cli.bench.rig import Figures, Rig
from werdykt.cli.terminal import err
from werdykt.client import Client

_BATCH = 100
_GERMAN = "Ich habe den Artikel gestern gelesen und finde ihn ziemlich einseitig."


def measure(rig: Rig) -> Figures:
    with rig.server() as url, Client(url) as client:
        client.analyze([_GERMAN])  # for the general language detector
        long_comment = " ".join(rig.comments(rig.scaled(10)))
        (deep,) = client.analyze([long_comment], deep=True).results
        texts = rig.comments(rig.scaled(400))
        for first in range(0, len(texts), _BATCH):
            client.analyze(texts[first : first + _BATCH])
        loaded = "both models" if deep.models.second_reader else "the screen alone"
        yield from resident(url, f"MB in the server with {loaded}")


def resident(url: str, name: str) -> Figures:
    metrics = httpx.get(f"{url}/metrics").text
    if memory := re.search(r"^process_resident_memory_bytes (\S+)", metrics, re.MULTILINE):
        yield name, float(memory[1]) / 1e6
    else:
        err.print("Skipped: on this system the server cannot tell its memory.")
