"""Whether a file streams. The rows are short, or this would take ten minutes."""

from werdykt.cli.bench.growth import analysed
from werdykt.cli.bench.rig import Figures, Rig


def measure(rig: Rig) -> Figures:
    for rows in (rig.scaled(10_000), rig.scaled(100_000)):
        _, memory = analysed(rig, [f"Thanks {number}" for number in range(rows)])
        yield f"MB at most for a file of {rows:,} rows", memory
