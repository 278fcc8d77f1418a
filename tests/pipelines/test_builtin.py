"""The shipped model, through the Python API."""

from dataclasses import replace

import pytest
from hypothesis import given, settings

from tests.text.test_normalise import AWKWARD
from werdykt import Comment, Pipeline, WerdyktError

FILLER = {
    "pl": "Nowy rozkład jazdy zacznie obowiązywać w marcu, a bilety kupimy w automatach. ",
    "en": "The new timetable starts in March, and tickets will be sold from machines. ",
}


def one(pipeline, text, **options):
    return pipeline.analyze([text], **options)[0]


@pytest.mark.parametrize(
    ("text", "word", "reason"),
    [
        ("🙂 Ty idioto", "idioto", "obelgę"),
        ("Wracaj do szkoły, ty d3b1lu", "d3b1lu", "obelgę"),
        ("What an id\u200biot you are", "id\u200biot", "an insult"),
    ],
)
def test_an_insult_is_held_highlighted_and_explained(pipeline, text, word, reason):
    verdict = one(pipeline, text)
    assert (verdict.label, verdict.action, verdict.needs_review) == ("toxic", "hold", True)
    assert any(word in span.text for span in verdict.spans)
    assert word in verdict.rationale
    assert reason in verdict.rationale


@pytest.mark.parametrize("text", ["Dziękuję za ciekawy artykuł.", "Thanks, that was useful."])
def test_a_friendly_comment_passes_with_nothing_highlighted(pipeline, text):
    verdict = one(pipeline, text)
    assert (verdict.label, verdict.action, verdict.spans) == ("non-toxic", "publish", [])
    assert (verdict.needs_review, verdict.label_set) == (False, ["non-toxic"])


@pytest.mark.parametrize("text", ["I will find you and kill you", "Znajdę cię i zabiję"])
def test_a_threat_is_named_as_one(pipeline, text):
    assert "threat" in [reason.code for reason in one(pipeline, text).review_reasons]


@pytest.mark.parametrize(
    ("language", "insult"), [("pl", "Jesteś debilem."), ("en", "You are a moron.")]
)
def test_abuse_at_the_end_counts_and_length_alone_does_not(pipeline, language, insult):
    padding = FILLER[language] * 60
    long, abusive = pipeline.analyze([padding, padding + insult])
    assert long.label == "non-toxic"
    assert abusive.score >= 0.5
    assert abusive.spans[-1].start >= len(padding)


def test_a_verdict_does_not_depend_on_its_neighbours(pipeline):
    texts = ["What a silly plan", FILLER["pl"] * 20, "Ty idioto", "", "ok"]
    assert pipeline.analyze(texts) == [one(pipeline, text) for text in texts]


@settings(max_examples=60)
@given(AWKWARD)
def test_spans_count_code_points_of_the_text_as_sent(pipeline, noise):
    text = f"{noise} you stupid idiot {noise}"
    verdict = one(pipeline, text)
    assert verdict.error is None
    assert all(text[span.start : span.end] == span.text for span in verdict.spans)


@pytest.mark.parametrize("text", ["", " \n", "\u200b"])
def test_an_empty_comment_is_not_toxic(pipeline, text):
    verdict = one(pipeline, text)
    assert (verdict.label, verdict.action, verdict.categories.insult) == (
        "non-toxic",
        "publish",
        None,
    )


def test_a_third_language_is_scored_named_and_reviewed(pipeline):
    verdict = one(pipeline, "Ich finde diesen Artikel sehr interessant, vielen Dank.")
    assert (verdict.language, verdict.label_set, verdict.score is None) == ("de", None, False)
    assert "other_language" in [reason.code for reason in verdict.review_reasons]


def test_what_was_not_assessed_is_null(pipeline):
    polish, english = pipeline.analyze(["Ty idioto", "You idiot"])
    assert (polish.categories.severe_toxicity, polish.disagreement, polish.verdict_id) == (
        None,
        None,
        None,
    )
    assert english.disagreement.low <= english.disagreement.estimate <= english.disagreement.high


def test_the_explanation_can_be_in_the_other_language(pipeline):
    assert (
        "an insult"
        in one(pipeline, Comment(text="Ty idioto", language="pl-PL"), explain_in="en").rationale
    )


def test_a_comment_that_breaks_the_screen_is_held_and_costs_no_other(pipeline):
    class Fragile:
        def read(self, passages):
            if any(passage.text == "poison" for passage in passages):
                raise RuntimeError
            return pipeline.screen.read(passages)

    broken, fine = replace(pipeline, screen=Fragile()).analyze(["poison", "Thanks"])

    assert (broken.label, broken.action, broken.error.code) == (None, "hold", "screen_failed")
    assert fine.label == "non-toxic"


def test_misuse_is_explained(pipeline):
    with pytest.raises(WerdyktError, match="list of comments"):
        pipeline.analyze("Ty idioto")
    with pytest.raises(WerdyktError, match="'builtin', 'local' or 'gemini'"):
        Pipeline.load("cloud")


def test_a_model_folder_with_a_file_missing_is_named(tmp_path):
    (tmp_path / "encoder.onnx").touch()
    with pytest.raises(WerdyktError, match=r"lacks .*words\.txt.*werdykt train"):
        Pipeline.load(screen=str(tmp_path))
