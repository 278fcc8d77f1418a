"""Cutting a comment into sentences."""

import math
import re

_BREAK = re.compile(r"(?<=[.!?…])\s+|\n\s*")
_MOST = 200


def sentences(text: str) -> list[tuple[int, int]]:
    """Start and end of each; neighbours are joined if there would be more than 200."""
    edges = [0, *(edge for match in _BREAK.finditer(text) for edge in match.span()), len(text)]
    places = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if text[a:b].strip()]
    size = math.ceil(len(places) / _MOST) or 1
    groups = (places[first : first + size] for first in range(0, len(places), size))
    return [(group[0][0], group[-1][1]) for group in groups]
