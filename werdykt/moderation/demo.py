"""Filling an empty database with model-written comments, so that there is something to see."""

import json
from dataclasses import replace
from datetime import timedelta
from random import Random

from werdykt.evalset.sources.catalogue import SMOKE
from werdykt.moderation import votes
from werdykt.moderation.backend import Backend
from werdykt.moderation.submit import Arrival, keep
from werdykt.records import Caller, Vote
from werdykt.store import search
from werdykt.store.tables import now
from werdykt.verdict import Comment

_DAYS = 14
_STILL_WAITING = timedelta(days=2)
_SENDER = Caller(name="samples", role="service")
_MODERATOR = Caller(name="sample moderator", role="admin")


def fill_with_samples(backend: Backend) -> None:
    """The verdicts are real. The older cases are settled with the samples' own labels."""
    with backend.database.reading() as db:
        if search.newest(db, 1):
            return
    random = Random(0)
    samples = list(map(json.loads, SMOKE.read_bytes().splitlines()))
    samples = [sample for sample in samples if not sample["toxic"] or random.random() < 0.6]
    random.shuffle(samples)
    comments = [
        Comment(
            text=s["text"],
            ref=f"sample-{s['id']}",
            author=f"sample-author-{random.randint(1, 40)}",
            thread=f"sample-thread-{random.randint(1, 12)}",
        )
        for s in samples
    ]
    pipeline = replace(backend.pipeline(), judge=None)
    verdicts = pipeline.analyze(comments)
    ages = sorted((timedelta(days=random.uniform(0, _DAYS)) for _ in samples), reverse=True)
    for sample, comment, verdict, age in zip(samples, comments, verdicts, ages, strict=True):
        arrival = Arrival(_SENDER, now() - age, now() - age)
        with backend.database.writing() as db:
            (stored,) = keep(db, arrival, [(comment, verdict)], pipeline.policy)
        if stored.needs_review and stored.verdict_id and age > _STILL_WAITING:
            votes.vote(
                backend,
                _MODERATOR,
                stored.verdict_id,
                Vote(label="toxic" if sample["toxic"] else "non-toxic"),
            )
