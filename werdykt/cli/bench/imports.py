"""Whether an import streams, and leaves a server beside it able to answer."""

import json
from concurrent.futures import ThreadPoolExecutor
from tempfile import mkdtemp
from time import sleep

from werdykt.cli.bench.rig import Figures, Rig, seconds
from werdykt.client import Client


def measure(rig: Rig) -> Figures:
    """The rows are short, or this would take half an hour."""
    for rows in (rig.scaled(10_000), rig.scaled(100_000)):
        file, home = rig.folder / "past.jsonl", mkdtemp(dir=rig.folder)
        past = (
            {"text": f"Thanks {n}", "status": "approved" if n % 20 else "trash"}
            for n in range(rows)
        )
        with file.open("w") as lines:
            lines.writelines(json.dumps(row) + "\n" for row in past)
        with rig.server(home=home) as url, Client(url) as client, ThreadPoolExecutor(1) as aside:
            importing, waits = aside.submit(rig.run, "import", file, home=home), list[float]()
            while not importing.done():
                waits.append(1000 * seconds(client.analyze, [f"Hello {len(waits)}"]))
                sleep(0.25)
            taken, memory = importing.result()
        yield f"MB at most to import {rows:,} rows", memory
        yield f"seconds to import {rows:,} rows", taken
        yield f"ms, median, for a live comment beside {rows:,} rows", sorted(waits)[len(waits) // 2]
        yield f"ms at most for a live comment beside {rows:,} rows", max(waits)
