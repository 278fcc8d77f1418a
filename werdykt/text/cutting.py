"""Cutting a comment into sentences, or into windows that a model can read at once."""

import math
import re
from itertools import pairwise

_BREAK = re.compile(r"(?<=[.!?…])\s+|\n\s*")
_MOST_SENTENCES = 200


def sentences(text: str) -> list[tuple[int, int]]:
    """Start and end of each; neighbours are joined if there would be more than 200."""
    edges = [0, *(edge for match in _BREAK.finditer(text) for edge in match.span()), len(text)]
    places = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if text[a:b].strip()]
    size = math.ceil(len(places) / _MOST_SENTENCES) or 1
    groups = (places[first : first + size] for first in range(0, len(places), size))
    return [(group[0][0], group[-1][1]) for group in groups]


def windows(length: int, size: int, overlap: int) -> list[slice]:
    """The fewest windows of at most `size` that cover `length` items, and no longer than need be.

    Any stretch of `overlap` items lies whole in one of them.
    """
    if length <= size:
        return [slice(0, length)]
    count = math.ceil((length - overlap) / (size - overlap))
    starts = [(length - overlap) * step // count for step in range(count + 1)]
    return [slice(start, following + overlap) for start, following in pairwise(starts)]
