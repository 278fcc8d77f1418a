"""Words of self-harm are violent, but attack nobody. This reads what a comment says beside them.

Clearing the whole comment would let "I want to die" carry any abuse. So the screen reads it clause
by clause, and only the clauses about the author's own harm are set aside.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from werdykt.pipelines.evidence import flatly_disagree
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens import Reading, Screen, read_fairly
from werdykt.pipelines.spans import merged, outside
from werdykt.text.passage import Passage
from werdykt.verdict import LIKELY, Categories, Span, Verdict

_MOST_CLAUSES, _MOST_PAIRS = 24, 12  # each is one more reading
_CLAUSE_ENDS = re.compile(
    r"(?<=[.!?…,;:])\s+|(?<=[!?…,;])(?=\w)|\n\s*"
    r"|(?<=\S)\s+(?=(?:[-–—]|i|i'm|i'll|and|but|then|ale|bo|potem)\s)",
    re.IGNORECASE,
)
_OTHERS = {
    "en": frozenset({"you", "u", "him", "her", "them"}),
    "pl": frozenset({"ty", "cie", "ciebie", "was", "go", "ją", "ich"}),
}
_ONESELF = frozenset({"myself", "me", "my", "sie", "siebie", "sobie"})
_ATTACKS = frozenset({"insult", "identity_attack", "sexual_explicit"})  # swearing is none


class Rest(NamedTuple):
    """What a comment holds against others."""

    score: float
    categories: Categories
    spans: list[Span]
    set_aside: list[Span]


def rest_of(passage: Passage, whole: Reading | Verdict, screen: Screen, policy: Policy) -> Rest:
    """Of a comment that `policy.is_own_harm`."""

    def read(parts: Sequence[Passage]) -> list[Reading]:
        return read_fairly(screen, [part for part in parts if part.normalised.words])

    def is_own(reading: Reading) -> bool:
        return policy.is_own_harm(reading.categories, reading.signals)

    clauses = list(_clauses(passage))
    readings = read(clauses)
    aside = [_span(c) for c, reading in zip(clauses, readings, strict=True) if is_own(reading)]
    remains = read([passage.without(aside)])
    against = [reading for reading in remains if not is_own(reading)]
    # A scrap out of context may confirm what the whole comment suggests, but accuse of nothing new.
    if policy.flags(whole.score or 0, whole.categories):
        if any(map(is_own, remains)):  # it shows only when the clauses are read together
            against += [reading for reading in readings if not is_own(reading)]
        against += [reading for reading in read(_at_others(passage)) if not is_own(reading)]
        against += [
            Reading(own.model, own.score, own.categories.but(threat=0.0), own.spans)
            for own in readings
            if is_own(own) and _ATTACKS.intersection(own.categories.likely())
        ]
    offending = (r for r in against if policy.flags(r.score, r.categories))
    highest = {
        name: max((getattr(reading.categories, name) or 0.0 for reading in against), default=0.0)
        for name in whole.categories.assessed()
    }
    return Rest(
        score=round(max((reading.score for reading in against), default=0.0), 4),
        categories=Categories(**highest),
        spans=merged(passage.sent, (span for reading in offending for span in reading.spans)),
        set_aside=aside or [_span(clause) for clause in clauses],
    )


def with_rest(verdict: Verdict, rest: Rest, allowed: Sequence[Span]) -> Verdict:
    """The screen alone read the rest, so a trusted judge keeps its word on that."""
    opinion, score = verdict.opinion, rest.score
    if opinion and opinion.trust and opinion.score < LIKELY:
        disputed = flatly_disagree(verdict.but(screen_score=score))
        score = score if disputed else min(score, verdict.score or 0)
    elif opinion and opinion.trust:
        excused = [(span.start, span.end) for span in (*rest.set_aside, *allowed)]
        if objected := outside([s for s in verdict.spans if s.source == "judge"], excused):
            spans = merged(verdict.text, [*objected, *rest.spans])
            score = max(score, verdict.score or 0)
            return verdict.but(score_of_rest=score, categories=rest.categories, spans=spans)
    return verdict.but(score_of_rest=score, categories=rest.categories, spans=rest.spans)


def as_counted(verdict: Verdict) -> Verdict:
    """As if it were a verdict on the rest alone, for labelling and explaining."""
    if (score := verdict.score_of_rest) is None:
        return verdict
    opinion = verdict.opinion and verdict.opinion.but(trust=0.0)
    return verdict.but(score=score, screen_score=score, opinion=opinion)


def _clauses(passage: Passage) -> Iterator[Passage]:
    """Neighbours are joined if there would be too many."""
    prose = passage.prose
    starts = [0, *(match.end() for match in _CLAUSE_ENDS.finditer(prose.text))]
    edges = [*starts[:: math.ceil(len(starts) / _MOST_CLAUSES)], len(prose.text)]
    parts = (passage.part(prose[a:b], passage.language) for a, b in pairwise(edges) if a < b)
    return (part for part in parts if part.normalised.words)


def _at_others(passage: Passage) -> list[Passage]:
    """A word for somebody else with its neighbour, as in "kill you": a clause may run on."""
    words, prose = passage.cuts, passage.prose
    # Forms have no accents, which would turn "ją" (her) into "ja" (I).
    forms = ["ją" if prose.text[a:b].lower() == "ją" else form for a, b, form in words]
    others = _OTHERS.get(passage.language or "", _OTHERS["en"] | _OTHERS["pl"])
    pairs = {
        (first.form, second.form): prose[first.start : second.end]
        for at, (first, second) in enumerate(pairwise(words))
        if prose.text[first.end : second.start].isspace()
        # In "kocham cię zabiję się" the verb belongs to what follows it.
        and (
            forms[at + 1] in others
            or (forms[at] in others and _ONESELF.isdisjoint(forms[at : at + 3]))
        )
    }
    return [passage.part(pair, passage.language) for pair in list(pairs.values())[:_MOST_PAIRS]]


def _span(clause: Passage) -> Span:
    start, end = clause.prose.place(0, len(clause.prose.text))
    return Span(start=start, end=end, text=clause.sent[start:end], score=1, source="policy")
