"""Distillation: what trained models make of a row becomes its label, or half of it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from werdykt.pipelines.odds import sigmoid
from werdykt.pipelines.screens.encoder import Encoder, Logits
from werdykt.text.passage import Passage
from werdykt.training.row import Row
from werdykt.verdict import CATEGORIES

# The other heads are taught only on some rows, and mean nothing on the rest.
_TAUGHT = ("toxicity", *CATEGORIES, "irony", "self_harm", "spam")


def taught(rows: Sequence[Row], teachers: Sequence[Path]) -> list[Row]:
    passages = [Passage.of(row.text, row.language) for row in rows]
    opinions = [Encoder(folder).encode(passages) for folder in teachers]
    return [_taught(row, logits) for row, *logits in zip(rows, *opinions, strict=True)]


def _taught(row: Row, opinions: list[Logits]) -> Row:
    targets = dict(row.targets)
    for head in _TAUGHT:
        if logits := [each.heads[head] for each in opinions if head in each.heads]:
            score = sigmoid(float(np.mean(logits)))
            targets[head] = (score + targets.get(head, score)) / 2
    if row.spans is not None:
        return replace(row, targets=targets)
    marks = map(sigmoid, np.mean([each.words for each in opinions], axis=0))
    return replace(row, targets=targets, marks=tuple(marks))
