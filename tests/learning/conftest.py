from random import Random

import pytest

from werdykt.evalset.sources.catalogue import load_dataset
from werdykt.learning.decisions import Decision, anchors
from werdykt.settings import Settings
from werdykt.training.written import read_examples


@pytest.fixture(scope="session")
def screen(remembering):
    return remembering.screen


@pytest.fixture(scope="session")
def ordinary():
    """Model-written, and not trained on."""
    rows = [Decision(row.text, "pl", row.toxic) for row in read_examples("pl") if row.held_out]
    return Random(0).sample([row for row in rows if row not in anchors()], 320)


@pytest.fixture(scope="session")
def real(data_dir):
    """A named set as decisions. `strict` rejects its debatable comments, which it would publish."""

    def real(name, language="pl", strict=False):
        found = load_dataset(name, Settings.read())
        examples = [each for each in found.examples if each.language == language]
        return [Decision(each.comment.text, language, each.toxic) for each in examples] + [
            Decision(comment.text, language, strict) for comment in found.debatable.values()
        ]

    return real
