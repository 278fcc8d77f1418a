import tomllib
from string import Formatter

import pytest

from tests.needs import ROOT


@pytest.mark.parametrize(
    "package", ["pipelines", "pipelines/checks", "moderation", "jobs", "dashboard"]
)
def test_every_phrase_is_in_both_languages_with_the_same_places(package):
    phrases = tomllib.loads((ROOT / "werdykt" / package / "phrases.toml").read_text("utf-8"))
    for key, wordings in phrases.items():
        en, pl = (
            {part[1] for part in Formatter().parse(wordings[code])} - {None}
            for code in ("en", "pl")
        )
        assert en == pl, key
