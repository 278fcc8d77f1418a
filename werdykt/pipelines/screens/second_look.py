"""Which sentence to read again, alone: late in a calm window, the network underrates abuse."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from werdykt.pipelines.screens import Vector
from werdykt.pipelines.screens.kinds import RUDE
from werdykt.pipelines.screens.tokens import Tokens
from werdykt.text.cutting import windows

# Chosen on validation rows, as they are and set amid calm text.
_SHORT_WINDOW = 64
_SUSPECT = -1.0  # a span logit
_LONGEST, _OVERLAP = 30, 10


def second_looks(tokens: Tokens, read: Iterable[tuple[slice, Vector]]) -> list[slice]:
    """From windows and their span logits: the sentence with each one's most suspect token."""
    peaks = [
        (window.start + int(logits.argmax()), logits.max())
        for window, logits in read
        if len(logits) > _SHORT_WINDOW
    ]
    suspects = [at for at, logit in peaks if logit >= _SUSPECT or tokens.kinds[at] in RUDE]
    sentences = list(_sentences(tokens)) if suspects else []
    return [_centred_on(at, sentences) for at in suspects]


def _centred_on(at: int, sentences: list[slice]) -> slice:
    around = (part for part in sentences if part.start <= at < part.stop)
    return min(around, key=lambda part: abs(part.start + part.stop - 2 * at))


def _sentences(tokens: Tokens) -> Iterator[slice]:
    """A very short one joins the next, and a long one is read in parts."""
    edges = [0]
    for stop in tokens.stops:
        if stop - edges[-1] > 3:
            edges.append(stop)
    if edges[-1] < len(tokens.ids):
        edges.append(len(tokens.ids))
    for start, stop in pairwise(edges):
        for part in windows(stop - start, _LONGEST, _OVERLAP):
            yield slice(start + part.start, start + part.stop)
