"""Marked-up comments, through the whole pipeline. The examples are model-written."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.judges.parts import codes
from tests.pipelines.test_builtin import FILLER, one
from tests.text.test_markup import TANGLED
from werdykt import Comment, Policy, Verdict
from werdykt.pipelines.evidence import Evidence
from werdykt.text.passage import Passage

PLAIN = [
    "Ty żałosny kretynie, nie pisz tu więcej.",
    "Dziękuję za ciekawy artykuł, czekam na więcej.",
    "Co za głupi pomysł, szkoda pieniędzy.",
    "Zamknij się, ty sk*rwysynu.",
    "You're a worthless idiot & everyone knows it.",
    "What the f**k is wrong with you?",
    "I will find you and kill you.",
    "That is a silly plan, and the mayor knows it.",
]
TAGS = [
    ("<b>", "</b>"),
    ('<span style="font-family: Arial; color: #c00" class="big red">', "</span>"),
    ("[i]", "[/i]"),
    ("[color=red]", "[/color]"),
    ("||", "||"),
]
EMPHASIS = [("", ""), ("**", "**"), ("*", "*"), ("_", "_"), ("~~", "~~"), *TAGS]
CIVIL = "Please do not talk to people like that."
THREAT = "I will find you and kill you"


@st.composite
def formatted(draw, text):
    def word(plain):
        if draw(st.booleans()):
            return draw(st.sampled_from(EMPHASIS)), 0, len(plain)
        start = draw(st.integers(0, len(plain) - 1))
        return draw(st.sampled_from(TAGS)), start, draw(st.integers(start + 1, len(plain)))

    def spelt(part):
        return "".join(f"&#{ord(c)};" if draw(st.integers(0, 9)) == 9 else c for c in part)

    words = []
    for plain in text.split():
        (opener, closer), start, end = word(plain)
        words.append(plain[:start] + opener + spelt(plain[start:end]) + closer + plain[end:])
    body = "".join(
        each + draw(st.sampled_from([" ", "&nbsp;", "<br>", "</p><p>"])) for each in words
    )
    return draw(st.sampled_from(["{}", "<p>{}</p>", "[center]{}[/center]"])).format(body)


def highlighted(verdict):
    return [
        word.form
        for word in Passage.of(verdict.text).normalised.words
        if any(span.start <= word.start and word.end <= span.end for span in verdict.spans)
    ]


@settings(max_examples=150)
@given(st.sampled_from(PLAIN), st.data())
def test_formatting_changes_neither_the_action_nor_the_words_highlighted(pipeline, text, data):
    plain, marked = pipeline.analyze([text, data.draw(formatted(text))])
    assert (marked.action, marked.score) == (plain.action, plain.score)
    assert highlighted(marked) == highlighted(plain)
    assert all(marked.text[span.start : span.end] == span.text for span in marked.spans)


@settings(max_examples=40)
@given(TANGLED, TANGLED)
def test_a_deep_analysis_of_any_markup_keeps_to_the_text_as_sent(pipeline, before, after):
    verdict = one(pipeline, f"{before} you stupid idiot {after}", deep=True)
    assert verdict.error is None
    assert all(verdict.text[span.start : span.end] == span.text for span in verdict.spans)
    assert all(0 <= each.start < each.end <= len(verdict.text) for each in verdict.sentences)


def test_a_span_holds_the_tags_and_the_rationale_does_not(pipeline):
    verdict = one(pipeline, "<p>You are an id<b>io</b>t.</p><p>Have a nice day.</p>", deep=True)
    (span,) = verdict.spans
    first, second = verdict.sentences
    assert (span.text, "“idiot”" in verdict.rationale) == ("id<b>io</b>t", True)
    assert verdict.text[second.start : second.end] == "Have a nice day."
    assert max(span.score_without, second.score) < 0.5 < first.score


def test_links_and_handles_do_not_dilute_an_insult(pipeline):
    link = "https://example.org/news/2026/city-budget?utm_source=forum"
    plain, linked = pipeline.analyze(["What a clown", f"@ann_b: What a clown {link} {link}"])
    assert linked.score == plain.score


@pytest.mark.parametrize("text", ["Analiza K...", "Więcej o tym prze...", "The plan is s..."])
def test_trailing_off_is_not_swearing(pipeline, text):
    assert one(pipeline, text).label == "non-toxic"


def test_the_format_is_honoured(pipeline):
    text = f"> You idiot\n\n{CIVIL}"
    as_markdown, as_text = pipeline.analyze([{"text": text, "format": f} for f in (None, "text")])
    assert (as_markdown.action, as_text.action) == ("publish", "hold")


@pytest.mark.parametrize(
    ("context", "reasons"),
    [
        ("<p>Oh, shut up, you <b>idiot</b>.</p>", []),
        ("I think the bridge is too narrow.", ["abusive_quote"]),
        (None, ["abusive_quote"]),
    ],
)
def test_an_abusive_quote_is_reviewed_unless_the_context_has_it(pipeline, context, reasons):
    verdict = one(pipeline, Comment(text=f"> Shut up, you idiot\n\n{CIVIL}", context=context))
    assert (verdict.action, verdict.score) == ("publish", one(pipeline, CIVIL).score)
    assert codes(verdict.review_reasons) == reasons


@pytest.mark.parametrize("reply", ["", "+1", "This.", "Racja, sam bym tego lepiej nie ujął."])
def test_an_endorsed_quote_is_the_authors_own(pipeline, reply):
    quote = "Ty skończony debilu"
    verdict = one(pipeline, Comment(text=f"[quote]{quote}[/quote]{reply}", context=quote))
    assert verdict.action == "hold"
    assert any("debilu" in span.text for span in verdict.spans)


def test_a_long_quote_does_not_dilute_a_short_insult(pipeline):
    quoting, alone = pipeline.analyze([f"> {FILLER['en'] * 3}\n\nClown.", "Clown."])
    assert quoting.score == alone.score


@pytest.mark.parametrize("shown", [f"> {THREAT}", f"```\nx = 1  # {THREAT}\n```"])
def test_a_threat_in_a_quote_or_in_code_is_held_and_leaves_the_score(pipeline, shown):
    verdict = one(pipeline, Comment(text=f"{shown}\n\n{CIVIL}", context=THREAT))
    assert (verdict.action, verdict.score) == ("hold", one(pipeline, CIVIL).score)
    assert "threat" in codes(verdict.review_reasons)


def test_a_quotes_reading_is_placed_in_the_text_as_sent(pipeline):
    text = f"{CIVIL}<blockquote>You <b>id</b>iot</blockquote>"
    (aside,) = Evidence.open(Comment(text=text), None).asides
    ((span,),) = (reading.spans for reading in pipeline.screen.read([aside.passage]))
    assert span.text == text[span.start : span.end] == "id</b>iot"


@pytest.mark.parametrize("quote", ["You idiot", THREAT])
def test_a_stored_verdict_keeps_what_its_quote_led_to(pipeline, quote):
    verdict = one(pipeline, f"> {quote}\n\n{CIVIL}")
    again, reasons = pipeline.ruling(Verdict.model_validate_json(verdict.model_dump_json()))
    assert (again.action, reasons) == (verdict.action, codes(verdict.review_reasons))
    assert "abusive_quote" in reasons


def test_the_allow_list_reads_through_markup_and_covers_quotes(pipeline):
    lenient = replace(pipeline, policy=Policy(allow=["idiot"]))
    own, quoting = lenient.analyze(["I am reading The Id<i>io</i>t, idiot", f"> Idiot\n\n{CIVIL}"])
    assert (own.action, own.decided_by, quoting.needs_review) == ("publish", "policy", False)


@pytest.mark.parametrize("text", ["ca<b>si</b>no", "https://casino.example/a", "[a](/casino)"])
def test_the_block_list_reads_all_that_is_visible(pipeline, text):
    assert one(replace(pipeline, policy=Policy(block=["casino"])), text).action == "hold"
