"""Overlapping windows over a text that is longer than a model can read at once."""

import math
from itertools import pairwise


def windows(length: int, size: int, overlap: int) -> list[slice]:
    """The fewest windows of at most `size` that cover `length` items, and no longer than need be.

    Any stretch of `overlap` items lies whole in one of them.
    """
    if length <= size:
        return [slice(0, length)]
    count = math.ceil((length - overlap) / (size - overlap))
    starts = [(length - overlap) * step // count for step in range(count + 1)]
    return [slice(start, following + overlap) for start, following in pairwise(starts)]
