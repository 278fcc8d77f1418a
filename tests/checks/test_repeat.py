import pytest
from hypothesis import given
from hypothesis import strategies as st

from werdykt.pipelines.checks.repeat import copy_key, is_near_copy, near_keys
from werdykt.text.normalise import normalise

SCAM = "Zarobiłam 5000 zł w tydzień bez wychodzenia z domu, napisz na WhatsApp 600 100 200"
OFFER = "I recovered all my stolen crypto thanks to Mark, message him today at bit.ly/3xYzQ"


def words(text):
    return [word.form for word in normalise(text).words]


def is_caught(rejected, new):
    """As the store does it: candidates by key, then the texts."""
    a, b = words(rejected), words(new)
    return bool(near_keys(a) & near_keys(b)) and is_near_copy(a, b)


@pytest.mark.parametrize(
    "copy",
    [
        SCAM.upper(),
        "zarobilam 5000zl w tydzien bez wychodzenia z domu napisz na whatsapp 600-100-200!!! 💰",
        SCAM.replace("Zarobiłam", "Z4robił4m").replace("domu", "d o m u"),
        SCAM.replace("tydzień", "tу\u200bdzień"),
        f"@ania {SCAM}",
    ],
)
def test_copies_have_one_key(copy):
    assert copy_key(words(copy)) == copy_key(words(SCAM)) is not None
    assert is_caught(SCAM, copy)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "+1",
        "👍👍👍",
        "Dziękuję!",
        "Zgadzam się w 100%",
        "Wesołych Świąt i szczęśliwego Nowego Roku 2027",
        "Wyrazy współczucia dla całej rodziny",
        "Great article, thank you so much for sharing!",
        "@ania @tomek",
    ],
)
def test_a_commonplace_is_neither_a_flood_nor_a_copy(text):
    assert (copy_key(words(text)), near_keys(words(text))) == (None, set())
    assert not is_near_copy(words(text), words(text))


def test_wishes_to_one_person_are_no_flood():
    assert copy_key(words("Wszystkiego najlepszego z okazji urodzin, Panie Andrzeju!")) is None


@pytest.mark.parametrize(
    ("rejected", "new"),
    [
        (SCAM, SCAM.replace("600 100 200", "+48 511222333").replace("5000", "7200")),
        (SCAM, f"Hej kochani! {SCAM} 🔥 Pozdrawiam serdecznie"),
        (SCAM, SCAM.replace("Zarobiłam", "Zarobiłem").replace("tydzień", "miesiąc")),
        (SCAM, "Napisz na WhatsApp 600 100 200. Zarobiłam 5000 zł w tydzień bez wychodzenia"),
        (OFFER, OFFER.replace("3xYzQ", "9kLmP").replace("Mark", "Steve")),
        (OFFER, OFFER.replace("all my stolen", "my").replace("today", "right now")),
    ],
)
def test_a_near_copy_is_caught(rejected, new):
    assert is_caught(rejected, new)
    assert copy_key(words(new)) != copy_key(words(rejected))


@pytest.mark.parametrize(
    ("rejected", "new"),
    [
        (SCAM, "Pracuję bez wychodzenia z domu i w tydzień nie zarobiłam nawet 500 zł"),
        (SCAM, "„Zarobiłam 5000 zł w tydzień bez wychodzenia z domu” - to oszustwo, zgłoście je"),
        (OFFER, "My crypto was stolen too and the police never recovered any of it"),
        (OFFER, f"{OFFER} <- this is a recovery scam, nobody can bring those coins back for a fee"),
        ("@ania @tomek @ola @piotr @kasia kretyni", "@ania @tomek @ola @piotr @kasia ciekawostka"),
    ],
)
def test_a_comment_of_its_own_is_no_near_copy(rejected, new):
    assert not is_near_copy(words(rejected), words(new))


def test_a_short_text_has_only_exact_copies():
    assert is_caught("Ty idioto", "TY 1DIOTO!!!")
    assert not is_near_copy(words("Ty idioto"), words("Ty geniuszu"))
    assert not is_near_copy(words("Ty idioto"), words("Napisał mi „ty idioto”"))
    assert not is_near_copy(words("You are a complete idiot"), words("You are a complete star"))


def test_keys_stay_as_they_were_stored():
    assert copy_key(words(SCAM)) == 1965934015775898764
    assert sum(near_keys(words(SCAM))) == 23722891199584414118


texts = st.text() | st.lists(st.sampled_from(f"{SCAM} {OFFER}".split()), max_size=30).map(" ".join)


@given(texts)
def test_keys_are_few_and_fit_a_database(text):
    keys = near_keys(words(text))
    assert len(keys) <= 12
    assert all(0 <= key < 2**62 for key in keys)
    assert is_caught(text, text) == bool(keys)


@given(texts, texts)
def test_the_order_of_two_texts_does_not_matter(a, b):
    assert is_near_copy(words(a), words(b)) == is_near_copy(words(b), words(a))
