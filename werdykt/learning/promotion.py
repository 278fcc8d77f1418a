"""What a candidate must do to replace the current model: win a contest, and pass the guard."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, Self

from werdykt.learning.decisions import ScreenedDecision, read_lines, screen_decisions
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens import Screen
from werdykt.pipelines.screens.site import SiteModel

GUARD = Path(__file__).with_name("guard.txt")
# How far the mended verdicts must outnumber the spoilt ones, in standard errors of a sign test.
_LEAST_LEAD = 1.65


@dataclass(frozen=True)
class Contest:
    """The current model against a candidate, on decisions that neither was fitted on."""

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


class Marks(NamedTuple):
    """The share that passes. Identity mentions count apart, so no gain can pay for them."""

    overall: float
    identity: float

    def no_worse_than(self, other: Self) -> bool:
        return self.overall >= other.overall and self.identity >= other.identity


@dataclass(frozen=True)
class Guard:
    """Model-written comments on which a candidate must do no worse."""

    general: list[ScreenedDecision]
    identity: list[ScreenedDecision]

    @classmethod
    def read_by(cls, screen: Screen) -> Self:
        return cls(
            general=screen_decisions(read_lines(GUARD, "toxic", "clean"), screen),
            identity=screen_decisions(read_lines(GUARD, "identity"), screen),
        )

    def marks(self, model: SiteModel) -> Marks:
        general, identity = (
            [_passes(decision, model) for decision in decisions]
            for decisions in (self.general, self.identity)
        )
        return Marks(fmean(general + identity), fmean(identity))


def _passes(decision: ScreenedDecision, model: SiteModel) -> bool:
    """Borderline passes, or one comment on the fence would veto a far better model."""
    wrong = "non-toxic" if decision.toxic else "toxic"
    return Policy().label(decision.scored_by(model).final) != wrong
