from dataclasses import replace
from random import Random

import pytest

from werdykt.learning.decisions import Decision, anchors
from werdykt.learning.simulate import RememberingScreen
from werdykt.training.written import read_examples

ADVERTS = ("zapraszam na priv", "pisz na priv", "tanio, priv", "oferta na priv")


@pytest.fixture(scope="session")
def screen(pipeline):
    return RememberingScreen(pipeline.screen)


@pytest.fixture(scope="session")
def ordinary():
    rows = [Decision(row.text, "pl", row.toxic) for row in read_examples("pl") if row.held_out]
    return Random(0).sample([row for row in rows if row not in anchors()], 320)


@pytest.fixture(scope="session")
def strict_site(ordinary):
    """Its moderators also remove adverts, which no screen takes for toxic."""
    return [
        replace(row, text=f"{row.text} {ADVERTS[at // 3 % len(ADVERTS)]}", toxic=True)
        if at % 3 == 0 and not row.toxic
        else row
        for at, row in enumerate(ordinary)
    ]
