"""The compact language detector answers exactly as py3langid's own does."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from py3langid.langid import MODEL_FILE, LanguageIdentifier

from werdykt.text.detector import rank_languages


@pytest.fixture(scope="module")
def original():
    return LanguageIdentifier.from_model_file(MODEL_FILE)


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("de", "ich habe den artikel gestern gelesen und finde ihn ziemlich einseitig"),
        ("cs", "ten článek jsem četl včera a připadá mi dost jednostranný"),
        ("pl", "czytałem wczoraj ten artykuł i wydaje mi się dość jednostronny"),
        ("uk", "я вчора прочитав цю статтю і вважаю її досить однобічною"),
        ("ja", "昨日その記事を読みましたが、かなり偏っていると思います"),
    ],
)
def test_prose_gets_the_same_scores(original, language, text):
    assert rank_languages(text) == original.rank(text)
    assert rank_languages(text)[0][0] == language


@given(st.text() | st.text("aeiouszcnrtw ąłż"))
@settings(deadline=None)
def test_any_text_gets_the_same_scores(original, text):
    assert rank_languages(text) == original.rank(text)
