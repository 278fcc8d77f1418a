import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from werdykt.text.cutting import sentences, windows
from werdykt.text.normalise import normalise
from werdykt.text.passage import Passage

AWKWARD = st.text(
    st.sampled_from("aikżŁ 1$@*.…-'\n\u200b\u0301\ufe0f\u202eоﬃ🖕🏽🇵🇱\0")
    | st.characters(codec="utf-8")
)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("ŻAŁOSNY", "zalosny"),
        (unicodedata.normalize("NFD", "żałośnie"), "zalosnie"),
        ("id\u200bi\u00adot", "idiot"),
        ("іdіоt", "idiot"),
        ("ｉｄｉｏｔ 𝐢𝐝𝐢𝐨𝐭", "idiot idiot"),
        ("1d10t d3b1l a$$hole", "idiot debil asshole"),
        ("stuuuupid foooool", "stupid fool"),
        ("k u r w a", "kurwa"),
        ("you are a m o r o n", "you are a moron"),
        ("ty d.e.b.i.l.u", "ty debilu"),
        ("@$$hole", "asshole"),
        ("K..wa, w d…ie", "k**wa, w d*ie"),
        ("wyp---aj, f*** off", "wyp***aj, f*** off"),
        ("Wypier... what the f... do d...", "wypier*** what the f*** do d***"),
    ],
)
def test_disguises_come_off(typed, meant):
    assert normalise(typed).text == meant


@pytest.mark.parametrize(
    "text",
    [
        *("version 1.2.3", "$100 for a ps5", "5 i 6", "covid19 in 2020", "don't 🖕"),
        *("no...ale za...", "po...tem", "it's... so--what", "kurwa..."),
        *("analiza k...", "plan b...", "czytaj na s...", "prze..."),
    ],
)
def test_ordinary_text_is_left_alone(text):
    assert normalise(text).text == text


@given(AWKWARD)
def test_every_word_maps_back_in_order(text):
    normalised, previous_end = normalise(text), 0
    for index, (word, position) in enumerate(
        zip(normalised.words, normalised.positions, strict=True)
    ):
        assert previous_end <= word.start < word.end <= len(text)
        assert normalised.text[position:].startswith(word.form.rstrip())
        assert normalised.word_at(position) == index
        previous_end = word.end


@given(AWKWARD)
def test_sentences_lose_nothing_but_spaces(text):
    assert "".join("".join(text[a:b] for a, b in sentences(text)).split()) == "".join(text.split())


@given(st.integers(0, 2000), st.integers(0, 2000))
def test_any_short_stretch_lies_whole_in_a_window(length, start):
    start, cuts = min(start, length), windows(length, 160, 32)
    assert any(cut.start <= start and min(start + 32, length) <= cut.stop for cut in cuts)
    assert all(min(length, 96) <= cut.stop - cut.start <= 160 for cut in cuts)


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("Ty idioto", "pl"),
        ("dzieki", "pl"),
        ("no i co z tego", "pl"),
        ("You idiot", "en"),
        ("thanks", "en"),
        ("@janek https://example.org/some/long/english/words zgoda", "pl"),
        ("Du bist ein Idiot und hast keine Ahnung", "de"),
        ("To je opravdu dobrý článek, děkuji", "cs"),
        ("Дякую за статтю, дуже цікаво", "uk"),
        ("👍 100%", None),
    ],
)
def test_the_language_is_found_even_in_short_texts(text, language):
    assert Passage.of(text).language == language
