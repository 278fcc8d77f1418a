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

_DAYS, _QUIET_FROM = 28, 17
_BAD_WEEK = 0.3  # the share of the toxic samples that is moved to the last few days
_LATELY = {  # model-written too: phrases that recur, and work for the checks
    "Ty baranie, nawet nie doczytałeś do końca.": True,
    "Znowu to samo, ty baranie.": True,
    "Kto ci dał klawiaturę, ty baranie?": True,
    "Only a moron would vote for this plan.": True,
    "Read the second paragraph, moron.": True,
    "Zgubione klucze są u mnie, proszę dzwonić: 601 234 987.": False,
    "Earn $900 a day from home! Sign up now at http://easy-money.example": False,
}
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
    ages = {sample["id"]: _age(random, toxic=sample["toxic"]) for sample in samples}
    for place, (text, toxic) in enumerate(_LATELY.items()):
        samples.append({"id": place, "text": text, "toxic": toxic})
        ages[place] = random.random() * _STILL_WAITING
    samples.sort(key=lambda sample: ages[sample["id"]], reverse=True)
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
    start = now()
    for sample, comment, verdict in zip(samples, comments, verdicts, strict=True):
        age = ages[sample["id"]]
        arrival = Arrival(_SENDER, start - age, start - age)
        with backend.database.writing() as db:
            (stored,) = keep(db, arrival, [(comment, verdict)], pipeline.policy)
        if stored.needs_review and stored.verdict_id and age > _STILL_WAITING:
            votes.vote(
                backend,
                _MODERATOR,
                stored.verdict_id,
                Vote(label="toxic" if sample["toxic"] else "non-toxic"),
            )


def _age(random: Random, *, toxic: bool) -> timedelta:
    """So that the trends have something to tell: a quiet spell, and a worse week at the end."""
    if toxic and random.random() < _BAD_WEEK:
        return timedelta(days=random.uniform(0, 5))
    days = random.uniform(0, _DAYS - 2)
    return timedelta(days=days if days < _QUIET_FROM else days + 2)
