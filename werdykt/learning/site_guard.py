"""Model-written comments that keep a site model sane: anchors to fit on, and a guard to pass."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, Self

from werdykt.learning.site_cases import Case, Decision, read_cases
from werdykt.learning.written import read_examples
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens import Screen
from werdykt.pipelines.screens.site import SiteModel

GUARD = Path(__file__).with_name("site_guard.txt")
_IDENTITY_ANCHORS = Path(__file__).with_name("site_anchors.txt")
_MOST_ANCHORS = 100  # of each side in each language


class Marks(NamedTuple):
    """The share that passes. Identity mentions count apart, so no gain can pay for them."""

    overall: float
    identity: float

    def no_worse_than(self, other: Self) -> bool:
        return self.overall >= other.overall and self.identity >= other.identity


@dataclass(frozen=True)
class Guard:
    general: list[Case]
    identity: list[Case]

    @classmethod
    def read_by(cls, screen: Screen) -> Self:
        return cls(
            general=read_cases(read_lines(GUARD, "toxic", "clean"), screen),
            identity=read_cases(read_lines(GUARD, "identity"), screen),
        )

    def marks(self, model: SiteModel) -> Marks:
        general, identity = (
            [_passes(case, model) for case in cases] for cases in (self.general, self.identity)
        )
        return Marks(fmean(general + identity), fmean(identity))


def _passes(case: Case, model: SiteModel) -> bool:
    """Borderline passes, or one comment on the fence would veto a far better model."""
    return Policy().label(case.scored_by(model).final) != ("non-toxic" if case.toxic else "toxic")


def read_lines(path: Path, *kinds: str) -> list[Decision]:
    lines = path.read_text(encoding="utf-8").splitlines()
    fields = [line.split(" | ", 2) for line in lines if not line.startswith("#")]
    return [Decision(text, code, kind == "toxic") for code, kind, text in fields if kind in kinds]


@cache
def anchors() -> tuple[Decision, ...]:
    """Identity mentions, and a spread of the examples that the built-in screen did not train on."""
    chosen = read_lines(_IDENTITY_ANCHORS, "identity")
    for language in ("pl", "en"):
        unseen = [row for row in read_examples(language) if row.held_out]
        for toxic in (True, False):
            side = [Decision(row.text, language, toxic) for row in unseen if row.toxic is toxic]
            chosen += side[:: math.ceil(len(side) / _MOST_ANCHORS)]
    return tuple(chosen)
