"""The examples are model-written."""

from itertools import pairwise

from tests.fuzz.inputs import ODD_CHARACTERS, PUNCTUATION, SENTENCES, tangle
from tests.text.test_markup import FORMATS, SIGNS
from werdykt.pipelines.checks import attacks
from werdykt.pipelines.checks.personal_data import find_personal_data
from werdykt.pipelines.checks.word_lists import WordList
from werdykt.text.markup.characters import MOJIBAKE_LEADS
from werdykt.text.passage import Passage

PIECES = [
    *SIGNS,
    *SENTENCES,
    *ODD_CHARACTERS,
    *PUNCTUATION,
    *("<br/>", "<pre>", "</pre>", "<a title='", "<:you_fool:1>", "<https://a.pl>", "![", ' "t")'),
    *("[code]", "[/code]", "[b]", "[/b]", "[spoiler=", "[user=a]", "[/user]", "```py\n", "# "),
    *("&lt;", "&gt;", "&#x", "&#0;", "&#55357;", "&#99999999999;", "&#10;", "&nvlt;", "&amp;#"),
    *("Å¼", "â€™", "ðŸ–•", "ï»¿", "www.a.com/", "u/", "k u r w a", "f***", "k...a", "1d10t"),
    *("600 100 200", "jan@a.pl", " (at) ", "mieszka na ul. Długiej 5", "podłożyłem bombę", "pięć"),
]
SPELT_OUT = f"&:{MOJIBAKE_LEADS}"  # what an entity, an emoji's code and mojibake begin with
LISTED = WordList(["moron", "idio*", "a.pl", "a$$", "🖕", "go home"])


def check_places(sent, markup):
    passage = Passage.of(sent, None, markup)
    for view in (passage.visible, passage.prose, *passage.asides):
        for char, start, end in zip(view.text, view.starts, view.ends, strict=True):
            assert 0 <= start <= end <= len(sent), sent
            assert char.isspace() or sent[start:end] == char or sent[start] in SPELT_OUT, sent

    read = passage.normalised
    for (start, end, form), at in zip(read.words, read.positions, strict=True):
        assert 0 <= start < end <= len(sent), sent
        assert read.text[at : at + len(form)] == form, sent
    assert all(one.end <= other.start for one, other in pairwise(passage.cuts)), sent

    visible = passage.visible
    found = [*find_personal_data(visible.text), *LISTED.find(visible.text)]
    assert all(0 <= each.start < each.end <= len(visible.text) for each in found), sent
    assert all(0 <= start < end <= len(sent) for start, end in attacks.announced(passage)), sent
    return passage


def test_markup(fuzz):
    def attempt(random):
        markup = random.choice([*FORMATS, "auto", "auto"])
        before, after = tangle(random, PIECES), tangle(random, PIECES)
        if random.random() < 0.01:
            before = (before[:12] * 2000)[:2000]
        check_places(before + after, markup)

        sent = f"{before} you are a dimwit {after}"
        passage, start = check_places(sent, markup), len(before) + len(" you are a ")
        views = [view for view in (passage.prose, *passage.asides) if "dimwit" in view.text]
        may_be_an_attribute = markup == "html" and "=" in before and ">" in after
        assert views or may_be_an_attribute, sent
        for view in views:
            at = view.text.index("dimwit")
            assert view.place(at, at + 6) == (start, start + 6), sent

    fuzz(attempt, 400)
