"""What the measurements share: comments, a scratch folder, and real processes."""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory, mkdtemp
from typing import Self

from werdykt.cli.terminal import err
from werdykt.client import Client, UnreachableError
from werdykt.errors import WerdyktError
from werdykt.evalset.sources.catalogue import TRAFFIC, load_dataset
from werdykt.settings import Settings

Figures = Iterator[tuple[str, float]]
# It makes a pipeline load the general language detector.
GERMAN = "Ich habe den Artikel gestern gelesen und finde ihn ziemlich einseitig."
_RUNS = 3
_COMMAND = [sys.executable, "-m", "werdykt"]


@dataclass(frozen=True)
class Rig:
    settings: Settings
    folder: Path
    size: float
    texts: list[str]

    @classmethod
    @contextmanager
    def set_up(cls, settings: Settings, size: float) -> Iterator[Self]:
        with TemporaryDirectory() as folder:
            yield cls(settings, Path(folder), size, _news_comments(settings))

    def scaled(self, count: int) -> int:
        return max(2, round(count * self.size))

    def comments(self, count: int) -> list[str]:
        return list(islice(cycle(self.texts), count))

    def traffic(self, count: int) -> list[str]:
        """Real comments, with abuse at its natural rate: half of the news comments are toxic."""
        texts = [comment.text for comment in load_dataset(TRAFFIC, self.settings).comments]
        return list(islice(cycle(Random(0).sample(texts, len(texts))), count))

    @contextmanager
    def process(self, *arguments: object, **settings: object) -> Iterator[subprocess.Popen[bytes]]:
        """The real command, with none of the user's settings and a new home."""
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith("WERDYKT_")
        }
        settings = {"home": mkdtemp(dir=self.folder)} | settings
        environment |= {f"WERDYKT_{name.upper()}": str(value) for name, value in settings.items()}
        command, quiet = [*_COMMAND, *map(str, arguments)], subprocess.DEVNULL
        with subprocess.Popen(  # noqa: S603
            command, env=environment, cwd=self.folder, stdout=quiet, stderr=quiet
        ) as process:
            try:
                yield process
            finally:
                process.terminate()

    def run(self, *arguments: object, **settings: object) -> tuple[float, float]:
        """Seconds, and peak memory in MB."""
        started = time.perf_counter()
        with self.process(*arguments, **settings) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = status
        if status:
            raise WerdyktError(f"werdykt {arguments[0]} failed. Run: werdykt doctor")
        return time.perf_counter() - started, usage.ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e6 / 1024
        )

    @contextmanager
    def server(self, *flags: object, **settings: object) -> Iterator[str]:
        with self.serving(*flags, **settings) as (url, _):
            yield url

    @contextmanager
    def serving(
        self, *flags: object, **settings: object
    ) -> Iterator[tuple[str, subprocess.Popen[bytes]]]:
        url = f"http://127.0.0.1:{(port := free_port())}"
        flags = flags or ("--no-dashboard",)
        with (
            self.process("serve", *flags, "--port", port, **settings) as process,
            Client(url) as client,
        ):
            while process.poll() is None:
                with suppress(UnreachableError):
                    client.analyze(self.comments(2), store=False)
                    break
                time.sleep(0.2)
            else:
                raise WerdyktError("The server did not start. Run: werdykt doctor")
            yield url, process


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def peak_memory(process: subprocess.Popen[bytes]) -> float:
    """In MB, as Linux has recorded it. 0 once the process has died."""
    peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    return int(peak[1]) * 1024 / 1e6 if peak else 0


def seconds(work: Callable[..., object], *arguments: object) -> float:
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def medians(run: Callable[[], Figures]) -> Figures:
    runs = [dict(run()) for _ in range(_RUNS)]
    for name in runs[0]:
        yield name, median(figures[name] for figures in runs)


def _news_comments(settings: Settings) -> list[str]:
    random = Random(0)
    if settings.data_dir:
        texts = [
            example.comment.text for example in load_dataset("civil_comments", settings).examples
        ]
        return random.sample(texts, len(texts))
    err.print(
        "Without WERDYKT_DATA_DIR, model-written samples are joined to a news comment's length."
    )
    short = [example.comment.text for example in load_dataset("smoke", settings).examples]
    return [" ".join(random.sample(short, random.randint(1, 6))) for _ in range(1000)]
