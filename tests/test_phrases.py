import tomllib
from string import Formatter

import pytest

from tests.needs import ROOT

SOURCE = ROOT / "werdykt"
BOOKS = sorted([*SOURCE.rglob("phrases.toml"), *SOURCE.rglob("phrases/*.toml")])


@pytest.mark.parametrize("book", BOOKS, ids=lambda book: str(book.relative_to(SOURCE)))
def test_every_phrase_is_in_both_languages_with_the_same_places(book):
    for key, wordings in tomllib.loads(book.read_text("utf-8")).items():
        en, pl = (
            {part[1] for part in Formatter().parse(wordings[code])} - {None}
            for code in ("en", "pl")
        )
        assert en == pl, key
