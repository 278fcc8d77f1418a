import pytest

from werdykt.pipelines.screens.kinds import Kind, Kinds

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
