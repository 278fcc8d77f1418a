"""Rows as tensors. NaN marks a label that the source lacks."""

import math
from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple

import torch
from torch.nn.utils.rnn import pad_sequence

from werdykt.pipelines.screens.kinds import Kind
from werdykt.pipelines.screens.tokens import PADDING, WINDOW, Tokeniser, Tokens
from werdykt.text.passage import Passage
from werdykt.training.row import HEADS, Row

_BATCHES_SORTED_TOGETHER = 40
_WITHOUT_KINDS = 0.15  # of the rows: no list is complete, so the pieces must learn too


class Batch(NamedTuple):
    ids: torch.Tensor
    kinds: torch.Tensor
    targets: torch.Tensor
    marks: torch.Tensor  # for each token: is it inside a toxic span?


class _Encoded(NamedTuple):
    ids: list[int]
    kinds: list[Kind]
    targets: list[float]
    marks: list[float]


def batches(rows: Iterable[Row], tokenise: Tokeniser, size: int, random: Random) -> list[Batch]:
    """Shuffled batches whose rows are of like length, so that little work goes on padding."""
    encoded = list(_encode(rows, tokenise, random))
    pool = size * _BATCHES_SORTED_TOGETHER
    for start in range(0, len(encoded), pool):
        encoded[start : start + pool] = sorted(
            encoded[start : start + pool], key=lambda row: len(row.ids)
        )
    stacked = [_stack(encoded[start : start + size]) for start in range(0, len(encoded), size)]
    random.shuffle(stacked)
    return stacked


def _encode(rows: Iterable[Row], tokenise: Tokeniser, random: Random) -> Iterator[_Encoded]:
    for row in rows:
        tokens = tokenise(Passage.of(row.text, row.language))
        if row.toxic and len(tokens.ids) > 1.3 * WINDOW:  # the abuse may be in the part cut off
            continue
        ids, kinds = tokens.window(slice(WINDOW))
        yield _Encoded(
            ids,
            [Kind.PLAIN] * len(kinds) if random.random() < _WITHOUT_KINDS else kinds,
            [row.targets.get(head, math.nan) for head in HEADS],
            [math.nan, *_marks(row, tokens)[:WINDOW], math.nan],
        )


def _marks(row: Row, tokens: Tokens) -> list[float]:
    if row.spans is None and row.marks is None:
        return [math.nan] * len(tokens.ids)
    marked = row.marks or [
        any(start < word.end and word.start < end for start, end in row.spans or ())
        for word in tokens.words
    ]
    return [math.nan if owner is None else marked[owner] for owner in tokens.owners]


def _stack(rows: list[_Encoded]) -> Batch:
    return Batch(
        pad_sequence([torch.tensor(row.ids) for row in rows], True, PADDING),
        pad_sequence([torch.tensor(row.kinds) for row in rows], True, Kind.PLAIN),
        torch.tensor([row.targets for row in rows], dtype=torch.float),
        pad_sequence([torch.tensor(row.marks) for row in rows], True, math.nan),
    )
