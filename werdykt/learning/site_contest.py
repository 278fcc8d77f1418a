"""The current model against a candidate, on decisions that neither was fitted on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

# How far the mended verdicts must outnumber the spoilt ones, in standard errors of a sign test.
_LEAST_LEAD = 1


@dataclass(frozen=True)
class Contest:
    toxic: Sequence[bool]
    before: Sequence[float]
    after: Sequence[float]

    @property
    def f1_before(self) -> float:
        return f1(self.toxic, self.before)

    @property
    def f1_after(self) -> float:
        return f1(self.toxic, self.after)

    def clearly_won(self) -> bool:
        """F1 alone would not do: wrong votes on mostly clean traffic reward crying "toxic".

        They turn a mended verdict into a spoilt one as often as the reverse, so the lead keeps
        its sign.
        """
        changes = [
            (after >= 0.5) == toxic
            for toxic, before, after in zip(self.toxic, self.before, self.after, strict=True)
            if (before >= 0.5) != (after >= 0.5)
        ]
        lead = changes.count(True) - changes.count(False)
        return self.f1_after > self.f1_before and lead > _LEAST_LEAD * math.sqrt(len(changes))

    def narrowly_won(self) -> bool:
        """The scores came closer to the decisions, and F1 did not fall."""
        closer = math.dist(self.toxic, self.after) < math.dist(self.toxic, self.before)
        return closer and self.f1_after >= self.f1_before


def f1(toxic: Sequence[bool], scores: Sequence[float]) -> float:
    flagged = [truth for truth, score in zip(toxic, scores, strict=True) if score >= 0.5]
    return 2 * sum(flagged) / (len(flagged) + sum(toxic) or 1)
