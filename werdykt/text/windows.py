"""Overlapping windows over a text that is longer than a model can read at once."""

import math


def windows(length: int, size: int, overlap: int) -> list[slice]:
    """The fewest full windows that cover `length` items, evenly spread.

    Any stretch of `overlap` items lies whole in one of them.
    """
    if length <= size:
        return [slice(0, length)]
    steps = math.ceil((length - size) / (size - overlap))
    starts = ((length - size) * step // steps for step in range(steps + 1))
    return [slice(start, start + size) for start in starts]
