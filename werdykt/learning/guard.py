"""Plain, model-written comments that no model may get wrong, whatever a site's decisions say."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, Self

from werdykt.learning.decisions import Screened, prepared, read_lines, screened
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens import Screen
from werdykt.pipelines.screens.site import SiteModel

GUARD = Path(__file__).with_name("guard.txt")
_LEEWAY = 0.03  # a site may be stricter or milder than whoever wrote these
_POLICY = Policy()


class Marks(NamedTuple):
    """The share that passes. Identity mentions count apart, so no gain can pay for them."""

    overall: float
    identity: float

    def pass_beside(self, screens: Self) -> bool:
        """Beside the screen's own, and not the last model's, or the leeway would add up."""
        return self.overall >= screens.overall - _LEEWAY and self.identity >= screens.identity


@dataclass(frozen=True)
class Guard:
    general: list[Screened]
    identity: list[Screened]

    @classmethod
    def read_by(cls, screen: Screen) -> Self:
        return cls(
            general=list(screened(prepared(read_lines(GUARD, "toxic", "clean")), screen)),
            identity=list(screened(prepared(read_lines(GUARD, "identity")), screen)),
        )

    def marks(self, model: SiteModel) -> Marks:
        general, identity = (
            [_passes(comment, model) for comment in comments]
            for comments in (self.general, self.identity)
        )
        return Marks(fmean(general + identity), fmean(identity))

    def passes(self, model: SiteModel) -> bool:
        return self.marks(model).pass_beside(self._screens_marks)

    @cached_property
    def _screens_marks(self) -> Marks:
        return self.marks(SiteModel(encoder=""))  # a blank model changes no score


def _passes(comment: Screened, model: SiteModel) -> bool:
    """Borderline passes, or one comment on the fence would veto a far better model."""
    scores, _, spam = model.adapt(comment.passage, comment.reading)
    if comment.decision.toxic:
        return _POLICY.label(scores.final) != "non-toxic"
    return _POLICY.label(scores.final) != "toxic" and (spam or 0) < _POLICY.spam_from
