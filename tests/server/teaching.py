"""A made-up insult to teach a site, and what the tests of learning do with it."""

from random import Random

from tests.judges.google import comment_in, says
from tests.needs import eventually
from werdykt.pipelines.screens.site import SiteModel
from werdykt.store import versions

SUBJECTS = [
    "author",
    "mayor",
    "referee",
    "driver",
    "neighbour",
    "editor",
    "coach",
    "seller",
    "admin",
    "writer",
]
REMARKS = [
    "The {} is a zorblat",
    "What a zorblat that {} is",
    "Our {} is such a zorblat",
    "Typical zorblat, this {}",
]
TRAFFIC = [
    remark.format(subject)
    for subject in SUBJECTS
    for remark in (*REMARKS[:2], "Thanks to our {}", "I met the {} today")
]


def by_the_word(request):
    return says("toxic" if "zorblat" in comment_in(request) else "non-toxic")


def teach_an_insult(site):
    site.set_policy(audit_share=0)
    random = Random(0)
    cases = [site.post(random.choice(REMARKS).format(subject)) for subject in SUBJECTS]
    for case in cases:
        site.api.vote(case, "toxic")
    return cases


def finished(site):
    eventually(lambda: not site.api.learning().run.under_way)
    return site.api.learning()


def put_in_force(backend, replaces=None, by="eve", **parts):
    weights = SiteModel(encoder=backend.encoder, **parts).to_bytes()
    facts = {"by": by, "outcome": "promoted", "figures": {"decisions": 8}, "weights": weights}
    with backend.database.writing() as db:
        version = versions.add_site_model(db, encoder=backend.encoder, replaces=replaces, **facts)
        versions.activate(db, backend.encoder, version)
    return version


def in_force(site):
    return [model.version for model in site.api.models() if model.active]
