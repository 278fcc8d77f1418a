import pytest

from werdykt.pipelines.screens.builtin import SHIPPED
from werdykt.pipelines.screens.kinds import Kind, Kinds
from werdykt.pipelines.screens.tokens import WORDS

LISTING = """
# debil* in a comment is no entry
[plain]
debiliz*  # the longer beginning wins
[insult]
debil* cham
[swear]
*jeb*
[curse]
zjeb* *🖕*
"""


@pytest.fixture(scope="module")
def shipped():
    return Kinds((SHIPPED / WORDS).read_text("utf-8"))


@pytest.mark.parametrize(
    ("word", "kind"),
    [
        ("debil", Kind.INSULT),
        ("debilami", Kind.INSULT),
        ("debilizm", Kind.PLAIN),
        ("cham", Kind.INSULT),
        ("champion", Kind.PLAIN),
        ("najebany", Kind.SWEAR),
        ("zjebie", Kind.CURSE),
        ("🙂🖕", Kind.CURSE),
        ("k**wa", Kind.STARRED),
        ("2*3", Kind.PLAIN),
        ("comment", Kind.PLAIN),
    ],
)
def test_the_most_exact_entry_decides(word, kind):
    assert Kinds(LISTING).of(word) is kind


@pytest.mark.parametrize(
    "word",
    [
        "f**k",
        "a**",
        "p****",
        "pier***",
        "sh*",
        "k**l",
        "k*rwa",
        "sp***aj",
        "kre*ynie",
        "ku*rwa",
        "bullsh*tters",
    ],
)
def test_stars_stay_where_an_abusive_word_fits(shipped, word):
    assert shipped.unstarred(word) == word


@pytest.mark.parametrize(
    ("word", "read"),
    [
        ("width*height", "width height"),
        ("uczestni*czkom", "uczestniczkom"),
        ("sam*a", "sama"),
        ("pi*r*r", "pi r r"),
        ("m*c*c", "m c c"),
        ("k*ll", "kill"),
    ],
)
def test_other_stars_go(shipped, word, read):
    assert shipped.unstarred(word) == read
