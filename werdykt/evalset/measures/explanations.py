"""Whether the highlights are the words that people mark, and those that the score rests on."""

from collections.abc import Sequence
from random import Random

from werdykt.evalset.measures.metrics import character_f1, mean
from werdykt.evalset.report import Explanations
from werdykt.evalset.scoring import Scored
from werdykt.pipelines.deep import scores_of
from werdykt.pipelines.screens import Screen
from werdykt.pipelines.spans import without
from werdykt.text.normalise import normalise
from werdykt.verdict import Span, Verdict

_MOST_REREAD = 50  # comments; each is read twice more


def explanations(rows: Sequence[Scored], screen: Screen) -> Explanations:
    overlaps = [
        character_f1([(span.start, span.end) for span in row.verdict.spans], row.example.spans)
        for row in rows
        if row.example.spans is not None
    ]
    random = Random(0)
    highlighted = [row.verdict for row in rows if row.verdict.spans]
    sample = random.sample(highlighted, min(len(highlighted), _MOST_REREAD))
    return Explanations(
        span_rows=len(overlaps),
        span_f1=mean(overlaps),
        faithfulness_rows=len(sample),
        fall_without_highlights=mean(_fall(v, v.spans, screen) for v in sample),
        fall_without_random_words=mean(_fall(v, _as_many_words(v, random), screen) for v in sample),
    )


def _fall(verdict: Verdict, spans: Sequence[Span], screen: Screen) -> float:
    (rest,) = scores_of([without(verdict.text, spans)], verdict.language, screen)
    return (verdict.screen_score or 0) - rest


def _as_many_words(verdict: Verdict, random: Random) -> list[Span]:
    words = normalise(verdict.text).words
    count = sum(any(s.start < w.end and w.start < s.end for s in verdict.spans) for w in words)
    return [
        Span(start=start, end=end, text=verdict.text[start:end], score=0, source="screen")
        for start, end, _ in sorted(random.sample(words, count))
    ]
