"""The server with the screen alone: throughput, waits, and the cost of storing."""

from werdykt.cli.bench.load import in_batches, send, warm_up
from werdykt.cli.bench.rig import Figures, Rig

_BATCH = 100


def measure(rig: Rig) -> Figures:
    with rig.server(second_reader="off") as url:
        warm_up(url)
        texts = rig.comments(rig.scaled(500))
        for clients in (1, 8, 32):
            load = send(url, "/analyze-batch", in_batches(texts, 1), clients)
            yield f"comments a second, one a request, {clients} clients", len(texts) / load.seconds
            yield f"ms, median, {clients} clients", load.p50_ms
            yield f"ms, 99th percentile, {clients} clients", load.p99_ms
        yield from _storing(url, rig.comments(rig.scaled(600)), 1, clients=8)
        yield from _storing(url, rig.comments(rig.scaled(3650)), _BATCH, clients=1)


def _storing(url: str, texts: list[str], batch: int, clients: int) -> Figures:
    """With and without take turns, so that the machine's moods fall on both."""
    taken = {True: 0.0, False: 0.0}
    for first in range(0, len(texts), _BATCH):
        turn = texts[first : first + _BATCH]
        for store in taken:
            bodies = in_batches(turn, batch, store=store)
            taken[store] += send(url, "/analyze-batch", bodies, clients).seconds
    yield f"comments a second, stored, {batch} a request", len(texts) / taken[True]
    yield (
        f"% of throughput lost to storing, {batch} a request",
        100 * (1 - taken[False] / taken[True]),
    )
