"""From moderators' decisions to a site model, and whether it should replace the current one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from werdykt.errors import WerdyktError
from werdykt.learning.site_cases import Case, Decision, read_cases
from werdykt.learning.site_contest import Contest
from werdykt.learning.site_guard import Guard, anchors
from werdykt.learning.site_insults import new_insults
from werdykt.learning.site_linear import Classifier, corrected
from werdykt.pipelines.screens import Screen
from werdykt.pipelines.screens.site import Scores, SiteModel, encoder_name

__all__ = [
    "FEWEST_DECISIONS",
    "Candidate",
    "Classifier",
    "Decision",
    "Outcome",
    "learn",
]

FEWEST_DECISIONS = 8
_FOLDS = 5

Outcome = Literal["promoted", "not_better", "fails_guard"]


@dataclass(frozen=True)
class Candidate:
    model: SiteModel
    outcome: Outcome
    figures: dict[str, float]

    @property
    def promote(self) -> bool:
        return self.outcome == "promoted"


def learn(
    decisions: Sequence[Decision],
    screen: Screen,
    current: SiteModel | None,
    *,
    classifier: Classifier = "logistic",
) -> Candidate:
    """Fit on the newest decisions, which come first. `screen` is the one without a site model.

    A `current` model that was fitted on another encoder counts as none.
    """
    cases = read_cases(decisions, screen)
    if len(cases) < FEWEST_DECISIONS:
        raise WerdyktError(
            f"Learning needs decisions on at least {FEWEST_DECISIONS} different comments, and has "
            f"{len(cases)}. Settle more cases in the review queue."
        )
    blank = SiteModel(encoder=encoder_name(screen))
    if current is None or current.encoder != blank.encoder:
        current = blank
    anchored, guard = read_cases(anchors(), screen), Guard.read_by(screen)

    def fit(some: Sequence[Case]) -> SiteModel:
        return corrected(blank, some, anchored, classifier).but(insults=new_insults(some))

    fresh = fit(cases).but(held_back=_cross_validated(cases, fit))
    candidate = _tried(fresh, current, cases, guard, Contest.clearly_won)
    if candidate.promote or fresh.insults.keys() == current.insults.keys():
        return candidate
    # A new insult should not have to wait until the rest of the model has improved as well.
    reworded = _with_insults_of(fresh, current, cases)
    fallback = _tried(reworded, current, cases, guard, Contest.narrowly_won)
    return fallback if fallback.promote else candidate


def _cross_validated(
    cases: Sequence[Case], fit: Callable[[Sequence[Case]], SiteModel]
) -> dict[int, Scores]:
    """A case keeps its fold from one run to the next, so a new run is no new roll of the dice."""
    scores: dict[int, Scores] = {}
    for fold in range(_FOLDS):
        model = fit([case for case in cases if case.fingerprint % _FOLDS != fold])
        held_back = [case for case in cases if case.fingerprint % _FOLDS == fold]
        scores |= {case.fingerprint: case.scored_by(model) for case in held_back}
    return scores


def _unseen(case: Case, model: SiteModel) -> Scores:
    """A model would shine on the cases that it learned from, so those get held-back scores."""
    return model.held_back.get(case.fingerprint) or case.scored_by(model)


def _with_insults_of(fresh: SiteModel, current: SiteModel, cases: Sequence[Case]) -> SiteModel:
    held_back = {
        case.fingerprint: Scores(_unseen(case, current).corrected, _unseen(case, fresh).floor)
        for case in cases
    }
    return current.but(insults=fresh.insults, held_back=held_back)


def _tried(
    model: SiteModel,
    current: SiteModel,
    cases: Sequence[Case],
    guard: Guard,
    won: Callable[[Contest], bool],
) -> Candidate:
    contest = Contest(
        toxic=[case.toxic for case in cases],
        before=[_unseen(case, current).final for case in cases],
        after=[_unseen(case, model).final for case in cases],
    )
    before, after = guard.marks(current), guard.marks(model)
    figures = {
        "decisions": len(cases),
        "held_back": len(model.held_back),
        "f1_before": contest.f1_before,
        "f1_after": contest.f1_after,
        "guard_before": before.overall,
        "guard_after": after.overall,
        "identity_before": before.identity,
        "identity_after": after.identity,
    }
    outcome: Outcome = "not_better"
    if won(contest):
        outcome = "promoted" if after.no_worse_than(before) else "fails_guard"
    return Candidate(model, outcome, {name: round(value, 4) for name, value in figures.items()})
