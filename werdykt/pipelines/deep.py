"""What a verdict rests on: the screen's score for each sentence, and without each span."""

from werdykt.pipelines.screens import Screen, read_fairly
from werdykt.text.cutting import sentences
from werdykt.text.passage import Passage
from werdykt.verdict import Format, Sentence, Verdict

_MOST_REREAD = 20_000  # characters; each span means reading the whole comment again


def deepened(verdict: Verdict, passage: Passage, screen: Screen) -> Verdict:
    most = _MOST_REREAD // len(passage.text)
    weightiest = sorted(verdict.spans, key=lambda span: -span.score)[:most]
    remains = _scores([passage.without([span]) for span in weightiest], screen)
    by_start = {span.start: score for span, score in zip(weightiest, remains, strict=True)}
    return verdict.but(
        sentences=_sentences(passage, screen),
        spans=[span.but(score_without=by_start.get(span.start)) for span in verdict.spans],
    )


def scored_sentences(verdict: Verdict, screen: Screen, markup: Format = "auto") -> list[Sentence]:
    return _sentences(Passage.of(verdict.text, verdict.language, markup), screen)


def scores_of(texts: list[str], language: str | None, screen: Screen) -> list[float]:
    return _scores([Passage.of(text, language) for text in texts], screen)


def _sentences(passage: Passage, screen: Screen) -> list[Sentence]:
    prose = passage.prose
    cuts = sentences(prose.text)
    scores = _scores([passage.part(prose[a:b], passage.language) for a, b in cuts], screen)
    places = (prose.place(*cut) for cut in cuts)
    return [
        Sentence(start=a, end=b, score=s) for (a, b), s in sorted(zip(places, scores, strict=True))
    ]


def _scores(passages: list[Passage], screen: Screen) -> list[float]:
    """An empty text scores 0, as an empty comment does."""
    readings = iter(read_fairly(screen, [each for each in passages if each.normalised.text]))
    return [round(next(readings).score, 4) if p.normalised.text else 0 for p in passages]
