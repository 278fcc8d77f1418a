"""`werdykt bench`"""

import json
from enum import StrEnum
from importlib import import_module
from typing import Annotated

import typer

from werdykt.cli.options import DataDirOption
from werdykt.cli.terminal import err


class Part(StrEnum):
    """Each is a module here, with a function `measure`."""

    speed = "speed"
    memory = "memory"
    http = "http"
    start = "start"
    growth = "growth"
    store = "store"
    busy = "busy"
    files = "files"
    imports = "imports"
    learning = "learning"
    workers = "workers"
    stress = "stress"
    review = "review"


_USUAL = (Part.speed, Part.memory, Part.http, Part.start, Part.growth)


def bench(
    parts: Annotated[
        list[Part] | None, typer.Argument(help="Default: speed, memory, http, start and growth.")
    ] = None,
    size: Annotated[float, typer.Option(min=0.001, help="Scales the amount of work.")] = 1,
    data_dir: DataDirOption = None,
    as_json: Annotated[bool, typer.Option("--json")] = False,
) -> None:
    """Measure speed and memory on this machine. It uses servers and a database of its own."""
    from werdykt.cli.bench.rig import Rig
    from werdykt.settings import Settings

    results: dict[str, dict[str, float]] = {}
    with Rig.set_up(Settings.read(data_dir=data_dir), size) as rig:
        for part in parts or _USUAL:
            err.print(f"Measuring {part}.")
            results[part] = {}
            for name, value in import_module(f"{__name__}.{part}").measure(rig):
                results[part][name] = round(value, 3)
                if not as_json:
                    typer.echo(f"{value:12,.2f}  {name}")
    if as_json:
        typer.echo(json.dumps(results, indent=2))
