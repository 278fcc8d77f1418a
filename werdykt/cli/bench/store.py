"""The moderators' pages with a million stored verdicts, in SQLite."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from random import Random
from statistics import median

from werdykt.access.roles import OWNER
from werdykt.cli.bench.rig import Figures, Rig, seconds
from werdykt.client import Client
from werdykt.moderation import policies
from werdykt.moderation.backend import Backend
from werdykt.moderation.submit import Arrival, keep
from werdykt.pipelines.policy import Policy
from werdykt.settings import Settings
from werdykt.store.tables import now
from werdykt.verdict import Comment

_DAYS = 50
_AT_A_TIME = 2000
_FLAGGED = 0.2


def measure(rig: Rig) -> Figures:
    count, home = rig.scaled(1_000_000), rig.folder / "store"
    _fill(
        rig,
        Backend.open(Settings(home=home, database_url=None, pipeline="builtin", judge="none")),
        count,
    )
    yield f"MB for {count:,} verdicts", sum(file.stat().st_size for file in home.iterdir()) / 1e6
    with rig.server(home=home, keep_days=365) as url, Client(url) as client:
        yield "cases waiting", client.queue().state.waiting
        requests: dict[str, Callable[[], object]] = {
            "queue": client.queue,
            "claim": client.claim,
            "history": client.search,
            "history by label": partial(client.search, label="toxic"),
            "history by author": partial(client.search, author="author-7"),
            "history, a page of a search that finds nothing": partial(client.search, q="zyxwv"),
            "trends": client.trends,
        }
        for name, request in requests.items():
            yield f"ms, {name}", 1000 * median(seconds(request) for _ in range(9))


def _fill(rig: Rig, backend: Backend, count: int) -> None:
    """Real verdicts, repeated. A fifth need review, and nobody has read any: the worst case."""
    policy = policies.change(backend, "bench", Policy(wait_hours=8760, review_share=1))
    random, verdicts = Random(0), backend.pipeline().analyze(rig.comments(300))
    flagged = sum(verdict.needs_review for verdict in verdicts)
    weights = [
        _FLAGGED / flagged if v.needs_review else (1 - _FLAGGED) / (len(verdicts) - flagged)
        for v in verdicts
    ]
    for first in range(0, count, _AT_A_TIME):
        drawn = random.choices(verdicts, weights, k=min(_AT_A_TIME, count - first))
        pairs = [
            (Comment(text=v.text, author=f"author-{random.randrange(20_000)}"), v) for v in drawn
        ]
        at = now() - timedelta(_DAYS * (1 - first / count))
        with backend.database.writing() as db:
            keep(db, Arrival(OWNER, at, at), pairs, policy)
    backend.database.close()
