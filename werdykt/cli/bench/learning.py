"""Whether a server can learn from 50,000 decisions in little memory, and answer meanwhile."""

import json
from collections.abc import Iterator
from random import Random
from string import ascii_lowercase
from tempfile import mkdtemp
from time import perf_counter, sleep

import numpy as np

from werdykt.cli.bench.rig import Figures, Rig, peak_memory, seconds
from werdykt.client import Client
from werdykt.errors import WerdyktError
from werdykt.evalset.sources.catalogue import TRAFFIC, load_dataset
from werdykt.learning.decisions import MOST_DECISIONS


def measure(rig: Rig) -> Figures:
    file, home = rig.folder / "past.jsonl", mkdtemp(dir=rig.folder)
    with file.open("w") as lines:
        lines.writelines(json.dumps(row) + "\n" for row in _past(rig, rig.scaled(MOST_DECISIONS)))
    rig.run("import", file, home=home, second_reader="off")
    with rig.serving(home=home) as (url, server), Client(url) as client:
        started, waits = perf_counter(), list[float]()
        run = client.start_learning().run
        while run and run.under_way:
            waits.append(1000 * seconds(client.analyze, [f"Hello {len(waits)}"]))
            sleep(0.25)
            run = client.learning().run if len(waits) % 20 == 0 else run
        if not (run and run.version):
            raise WerdyktError("The server did not finish learning. Run: werdykt doctor")
        yield "decisions learned from", client.models()[0].figures["decisions"]
        yield "seconds to learn", perf_counter() - started
        yield "ms for the first comment after it", 1000 * seconds(client.analyze, ["Hello"])
        yield "MB at most in the server", peak_memory(server)
    for name, percent in (("median", 50), ("99th percentile", 99), ("at most", 100)):
        wait = np.percentile(waits, percent, method="nearest")
        yield f"ms, {name}, for a live comment meanwhile", float(wait)


def _past(rig: Rig, count: int) -> Iterator[dict[str, str]]:
    """Each is most of a real comment, the start of a fine one, and a word that no other has."""
    traffic, random = load_dataset(TRAFFIC, rig.settings), Random(0)
    fine = [each.comment.text for each in traffic.examples if not each.toxic]
    rejected = set(traffic.comments) - {each.comment for each in traffic.examples if not each.toxic}
    for comment in random.choices(traffic.comments, k=count):
        start = random.choice(fine).split()[:4]
        rare = "".join(random.choices(ascii_lowercase, k=7))
        yield {
            "text": " ".join([*start, rare, *comment.text.split()[1:]]),
            "status": "rejected" if comment in rejected else "approved",
        }
