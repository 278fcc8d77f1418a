"""Perspective's route while a job runs."""

import io
import json

from werdykt.cli.bench.load import send
from werdykt.cli.bench.rig import Figures, Rig
from werdykt.client import Client
from werdykt.records import Job

_CLIENTS = 8


def measure(rig: Rig) -> Figures:
    bodies = [
        {"comment": {"text": text}, "requestedAttributes": {"TOXICITY": {}}, "doNotStore": True}
        for text in rig.comments(rig.scaled(1000))
    ]
    with rig.server() as url, Client(url) as client:
        start_job(client, rig.comments(rig.scaled(10_000)))
        load = send(url, "/v1alpha1/comments:analyze", bodies, _CLIENTS)
    yield f"ms, median, Perspective's route beside a job, {_CLIENTS} clients", load.p50_ms
    yield f"ms, 99th percentile, Perspective's route beside a job, {_CLIENTS} clients", load.p99_ms


def start_job(client: Client, texts: list[str]) -> Job:
    return client.start_job(io.BytesIO(json.dumps(texts).encode()), "bench.json")
