"""The examples are model-written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from werdykt.text.markup import render
from werdykt.text.markup.quotes import endorses, found_in
from werdykt.text.passage import Passage

FORMATS = ["auto", "text", "html", "markdown", "bbcode"]
SIGNS = [
    *("<b>", "</b>", "<p>", "<x>", "</x>", "<blockquote>", "</blockquote>", "<code>", "</code>"),
    *('<a href="http://a.pl/b">', '<img alt="a b">', '<i class="', '">', "<!--", "-->", "<@12>"),
    *("[quote]", "[quote=a b]", "[/quote]", "[url=", "[/url]", "[*]", "](/a)", "](", ">!", "!<"),
    *(
        "```",
        "**",
        "||",
        "~~",
        "\n> ",
        "\n    ",
        "&amp;",
        "&#1;",
        "&oacute;",
        ":poop:",
        "Ã³",
        "x=1",
    ),
    *("http://a.pl/", "you-are-", "@ty_", "+1", "idiot", "note", *"<>[]()*_`\\@:/&=\"' \n\nał🖕"),
]
TANGLED = st.lists(st.sampled_from(SIGNS), max_size=25).map("".join)


def words(view):
    return " ".join(view.text.split())


@pytest.mark.parametrize(
    ("sent", "read"),
    [
        ('<p style="color: red">Ty ku<i></i>rwo</p><p>a<br/>b', "Ty kurwo a b"),
        ("g&oacute;&#119;no&nbsp;i&amp;nbsp;ju&#x17C;", "gówno i już"),
        ("id<x>iot, id<!---->iot", "idiot, idiot x"),
        ("[B]id[/B]iot [color=#f00]a[/color] [list][*]b[/list]", "idiot a b"),
        ("**un**believably _so_ ~~not~~ ***good*** id>!io!<t", "unbelievably so not good idiot"),
        ("# Title\nf\\*\\*k", "Title f**k"),
        ("**you f**king idiot**", "you f**king idiot"),
        ("see [this](https://a.org/idiot_(novel)) or <https://a.org/idiot>", "see this or"),
        ("www.a.pl/debil, a.com/idiot. _https://a.org/idiot_", ", ."),
        ("@wiejski-glupek: hej u/dumb_cat @a_b@c.social <@!12> :pepe_idiota:", "hej"),
        ('<a href="/u">@<span>dumb_cat</span></a> hi', "hi"),
        ("@user @user @user thanks", "thanks"),
        ("a:poop: :middle_finger: :fu: 10:100:20", "a:poop: 🖕 🖕 10:100:20"),
        ("zaÅ¼Ã³Å\x82Ä\x87 Å›mieÄ‡ ð\x9f\x96\x95 itâ€™s", "zażółć śmieć 🖕 it’s"),
        ("`sudo kill slave process`", ""),
        ("run `kill -9 12` or <code>die(&quot;dummy&quot;)</code>", "run or"),
        ("so:\n```sh\n# kill the child\nps aux | grep slave\n```", "so:"),
    ],
)
def test_markup_is_read_as_a_reader_sees_it(sent, read):
    assert words(render(sent).prose) == read


@pytest.mark.parametrize(
    "text",
    [
        *("a < b and c > d", "if a<b and c>d", "<3", "<idiota>", "x <!-- y", "<b you idiot"),
        *("[sic]", "hate[s] a[i]", "[i think so]", "[quote]you idiot", "[a](idiot)", "```idiot"),
        *("2*3 and 4*5", "f**k this s**t", "sk*rwys*nu", "***** ***", "snake_case_name", "a || b"),
        *("AT&T &copy=1", "CAFÉ… São Â", "don`t and won`t", ">:( no", ">50% of us", "1) a:b:c"),
        *("jan@example.org", "@$$hole", "@sshole", "you are an @idiot", "an :idiot:", "and/or"),
    ],
)
def test_what_only_looks_like_markup_is_left_alone(text):
    assert render(text).prose.text == text


@pytest.mark.parametrize(
    "sent",
    [
        '<img alt="stupid moron">',
        '<b class="you are a moron">hi</b>',
        "<b stupid moron>hi</b>",
        "<moron>hi</moron>",
        "hi <!-- stupid moron -->",
        "<script>stupid moron</script>",
        "[spoiler=moron]hi[/spoiler]",
        '[hi](/a "moron")',
        "[hi](https://you-are-a-moron.com)",
        "https://a.org/YouAreAMoron",
        "@you_moron hi",
        "<:you_moron:12>",
        "`what a moron`",
        "```moron\n```",
        "```\nx = 1\nwhat a stupid little moron\n```",
        "`you moron x=1`",
        "`[quote]` moron `[/quote]` and so on and so forth",
    ],
)
def test_words_cannot_be_hidden_in_markup(sent):
    assert "moron" in render(sent).prose.text.lower()


@pytest.mark.parametrize(
    "sent",
    [
        '<b class="stupid moron 1">hi</b>',
        '<a href="stupid moron">hi</a>',
        "[quote=stupid moron]hi[/quote] that is not so",
        '`print("you moron")`',
        "`you_moron()`",
        "`x=1 y=2 what a moron`",
    ],
)
def test_remarks_in_tags_and_code_are_set_aside(sent):
    rendering = render(sent)
    assert "moron" not in rendering.prose.text
    assert any("moron" in aside.text for aside in rendering.asides)


def test_a_program_says_nothing_in_passing():
    sent = "```\n# kill all children\nfor child in children:\n    child.kill()\n```"
    assert (words(render(sent).prose), render(sent).asides) == ("", [])


@pytest.mark.parametrize(
    ("markup", "read"),
    [
        ("auto", "a b c &"),
        ("text", "<i>a</i> [i]b[/i] *c* &amp;"),
        ("html", "a [i]b[/i] *c* &"),
        ("markdown", "a [i]b[/i] c &"),
        ("bbcode", "<i>a</i> b *c* &"),
    ],
)
def test_a_named_format_reads_no_other(markup, read):
    assert render("<i>a</i> [i]b[/i] *c* &amp;", markup).prose.text == read


@pytest.mark.parametrize(
    "sent",
    [
        "> one\n> two\nThat is not so.",
        "<p>&gt; one two</p><p>That is not so.</p>",
        "<blockquote>one<blockquote>two</blockquote></blockquote>That is not so.",
        '[quote="a_b, post:3"]one [quote:1f author=c]two[/quote:1f][/quote]That is not so.',
    ],
)
def test_a_quote_is_set_aside(sent):
    rendering = render(sent)
    assert (words(rendering.prose), words(rendering.asides[0])) == ("That is not so.", "one two")


@pytest.mark.parametrize(
    "reply",
    ["", "+1", "^ this", "👍", "xD", "Jan napisał:", "Dokładnie tak, sam to widziałem wczoraj."],
)
def test_a_reply_that_agrees_or_adds_nothing_endorses(reply):
    assert endorses(reply)


@pytest.mark.parametrize(
    "reply",
    [
        "Reported.",
        "Nie masz racji.",
        "I don't agree at all.",
        "This is how he talks to people.",
        "Why so angry?",
        "What exactly did I get wrong here",
    ],
)
def test_a_reply_that_objects_does_not(reply):
    assert not endorses(reply)


def test_a_quote_is_found_in_its_source_even_if_shortened():
    quotes = ["Ann wrote:\nŻAŁOSNY plan", "ten […] plan", "żałosny człowiek", "plan ten", ""]
    assert found_in("Ten cały żałosny plan!", quotes) == [True, True, False, False, False]


def test_checks_see_quotes_code_and_targets_and_can_place_them():
    sent = '> 600<b>100</b>200\n\n`f(501)` <a href="mailto:a&#64;b.pl">no, not me</a> <@4111>'
    visible = Passage.of(sent).visible

    def placed(found):
        start = visible.text.index(found)
        return sent[slice(*visible.place(start, start + len(found)))]

    assert words(visible) == "600100200 f(501) no, not me mailto:a@b.pl"
    assert (placed("600100200"), placed("a@b.pl")) == ("600<b>100</b>200", "a&#64;b.pl")


def test_markup_does_not_fool_the_language_detector():
    sent = '<div class="the-comment-body"><strong>no i co z tego</strong></div>'
    assert Passage.of(sent).language == "pl"


def test_a_model_that_knows_capitals_gets_no_markup_either():
    assert Passage.of("<p>You <b>1d</b>10t &amp; Co</p>").undisguised().strip() == "You idiot & Co"


@settings(max_examples=400)
@given(TANGLED, st.sampled_from(FORMATS))
def test_every_character_of_every_view_has_its_place(sent, markup):
    passage = Passage.of(sent, "en", markup)
    for view in (passage.visible, passage.prose, *passage.asides):
        for char, start, end in zip(view.text, view.starts, view.ends, strict=True):
            assert 0 <= start <= end <= len(sent)
            assert char.isspace() or sent[start:end] == char or sent[start] in "&:Ã"
    assert all(start < end for start, end, _ in passage.normalised.words)


@given(TANGLED, st.integers(0, 60), st.integers(0, 30))
def test_the_first_run_is_the_first_of_all_runs(sent, start, length):
    view, places = render(sent).visible, range(start, start + length)
    [first, *_] = view.runs(places.__contains__) or [slice(0)]
    assert view.first_run(places) == view.text[first]


@settings(max_examples=400)
@given(TANGLED, TANGLED, st.sampled_from(FORMATS))
def test_no_tangle_of_markup_hides_a_sentence(before, after, markup):
    rendering = render(f"{before} you are a moron {after}", markup)
    assert any("you are a moron" in words(view) for view in (rendering.prose, *rendering.asides))
