"""Which sentences to read again, alone: amid calm text, the network overlooks one rude sentence."""

from collections.abc import Iterator, Set
from itertools import pairwise

from werdykt.pipelines.screens.tokens import WINDOW, Tokens
from werdykt.text.windows import windows

CUES = "cues.txt"
CUE_LETTERS = 5  # Polish inflects at the end

_LONGEST, _OVERLAP = 32, 10


def second_looks(tokens: Tokens, cues: Set[str]) -> list[slice]:
    """Every sentence of a long comment. Of the usual ones, for speed, those with a cue."""
    length = len(tokens.ids)
    parts = [part for part in _sentences(tokens) if 2 * (part.stop - part.start) < length]
    if length > 2 * WINDOW:
        return parts
    rude = {at for at, word in enumerate(tokens.words) if word.form[:CUE_LETTERS] in cues}
    return [part for part in parts if not rude.isdisjoint(tokens.owners[part])]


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
