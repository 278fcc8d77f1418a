"""Two single-threaded workers against one. Give it a Redis and a database that are not in use."""

import time
from contextlib import ExitStack

from werdykt.cli.bench.busy import start_job
from werdykt.cli.bench.rig import Figures, Rig, seconds
from werdykt.client import Client
from werdykt.errors import WerdyktError

_START_UP = 8


def measure(rig: Rig) -> Figures:
    broker, database = rig.settings.broker_url, rig.settings.database_url
    if not broker or not database:
        raise WerdyktError(
            "Set WERDYKT_BROKER_URL and WERDYKT_DATABASE_URL to a spare Redis and database."
        )
    shared = {
        "broker_url": broker.get_secret_value(),
        "database_url": database.get_secret_value(),
        "threads": 1,
    }
    texts, rates = rig.comments(rig.scaled(1500)), []
    with rig.server(**shared) as url, Client(url) as client, ExitStack() as workers:
        for count in (1, 2):
            workers.enter_context(rig.process("worker", **shared))
            time.sleep(_START_UP)
            rates.append(len(texts) / seconds(_run_job, client, texts))
            yield f"comments a second, {count} workers", rates[-1]
    yield "times as fast with two workers", rates[1] / rates[0]


def _run_job(client: Client, texts: list[str]) -> None:
    job = start_job(client, texts)
    while client.job(job.id).state == "running":
        time.sleep(0.2)
    client.delete_job(job.id)
