"""What a rationale says beyond the highlights, with the real models."""

import pytest

from werdykt.pipelines.spans import stands_out
from werdykt.verdict import Span


@pytest.mark.parametrize(
    ("text", "target", "words"),
    [
        ("You are a pathetic moron.", "reader", "aimed at the reader"),
        ("The mayor is a pathetic moron.", "person", "aimed at a third person"),
        ("Kibice tej drużyny to banda debili.", "group", "w grupę ludzi"),
    ],
)
def test_abuse_has_a_target(pipeline, text, target, words):
    (verdict,) = pipeline.analyze([text])
    assert (verdict.target, verdict.excuse) == (target, None)
    assert words in verdict.rationale


@pytest.mark.parametrize(
    ("text", "excuse", "words"),
    [
        ("Sąsiad nazwał mnie wczoraj debilem i nie wiem, co zrobić.", "quoted", "przytoczone"),
        ("You are not an idiot, the manual is just unclear.", "denied", "are denied"),
        ("Ale ze mnie idiota, znowu zapomniałem kluczy.", "author", "odnosi do siebie"),
        ("This album is badass, thanks for sharing", "nobody", "aimed at nobody"),
    ],
)
def test_a_harmless_rude_word_has_an_excuse(pipeline, text, excuse, words):
    (verdict,) = pipeline.analyze([text])
    assert (verdict.label, verdict.target, verdict.excuse) == ("non-toxic", None, excuse)
    assert words in verdict.rationale


def test_a_comment_with_no_rude_word_needs_no_excuse(pipeline):
    (verdict,) = pipeline.analyze(["Sąsiad powiedział mi wczoraj, że nie jestem spóźniony."])
    assert (verdict.target, verdict.excuse) == (None, None)


@pytest.mark.parametrize(
    ("text", "score", "quoted"), [("D", 0.9, False), ("durniu", 0.3, False), ("🖕", 0.9, True)]
)
def test_only_a_word_that_stands_out_is_quoted(text, score, quoted):
    span = Span(start=0, end=len(text), text=text, score=score, source="screen")
    assert stands_out(span) is quoted
