"""What a verdict rests on: the screen's score for each sentence, and without each span."""

from werdykt.pipelines.screens import Screen
from werdykt.pipelines.spans import without
from werdykt.text.passage import Passage
from werdykt.text.sentences import sentences
from werdykt.verdict import Sentence, Verdict

_MOST_REREAD = 150_000  # characters; each span means reading the whole comment again


def deepened(verdict: Verdict, screen: Screen) -> Verdict:
    text = verdict.text
    weightiest = sorted(verdict.spans, key=lambda span: -span.score)[: _MOST_REREAD // len(text)]
    remains = scores_of([without(text, [span]) for span in weightiest], verdict.language, screen)
    by_start = {span.start: score for span, score in zip(weightiest, remains, strict=True)}
    return verdict.but(
        sentences=scored_sentences(verdict, screen),
        spans=[span.but(score_without=by_start.get(span.start)) for span in verdict.spans],
    )


def scored_sentences(verdict: Verdict, screen: Screen) -> list[Sentence]:
    places = sentences(verdict.text)
    scores = scores_of([verdict.text[a:b] for a, b in places], verdict.language, screen)
    return [Sentence(start=a, end=b, score=s) for (a, b), s in zip(places, scores, strict=True)]


def scores_of(texts: list[str], language: str | None, screen: Screen) -> list[float]:
    """An empty text scores 0, as an empty comment does."""
    passages = [Passage.of(text, language) for text in texts]
    readings = iter(screen.read([passage for passage in passages if passage.normalised.text]))
    return [round(next(readings).score, 4) if p.normalised.text else 0 for p in passages]
