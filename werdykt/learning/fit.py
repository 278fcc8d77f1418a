"""From moderators' decisions to a learned model, and whether it should replace the current one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from werdykt.errors import WerdyktError
from werdykt.learning.decisions import Decision, ScreenedDecision, anchors, screen_decisions
from werdykt.learning.insults import new_insults
from werdykt.learning.linear import Classifier, corrected
from werdykt.learning.promotion import Contest, Guard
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
    newest_first: Sequence[Decision],
    screen: Screen,
    current: SiteModel | None,
    *,
    classifier: Classifier = "logistic",
) -> Candidate:
    """Fit on the newest decisions. `screen` is the one without a learned model.

    A `current` model that was fitted on another encoder counts as none.
    """
    decisions = screen_decisions(newest_first, screen)
    if len(decisions) < FEWEST_DECISIONS:
        raise WerdyktError(
            f"Learning needs decisions on at least {FEWEST_DECISIONS} different comments, and has "
            f"{len(decisions)}. Settle more cases in the review queue."
        ).because("too_few_decisions", needed=FEWEST_DECISIONS, found=len(decisions))
    blank = SiteModel(encoder=encoder_name(screen))
    if current is None or current.encoder != blank.encoder:
        current = blank
    anchored, guard = screen_decisions(anchors(), screen), Guard.read_by(screen)

    def fit(some: Sequence[ScreenedDecision]) -> SiteModel:
        return corrected(blank, some, anchored, classifier).but(insults=new_insults(some))

    fresh = fit(decisions).but(held_back=_cross_validated(decisions, fit))
    candidate = _tried(fresh, current, decisions, guard, Contest.clearly_won)
    if candidate.promote or fresh.insults.keys() == current.insults.keys():
        return candidate
    # A new insult should not have to wait until the rest of the model has improved as well.
    reworded = _with_insults_of(fresh, current, decisions)
    fallback = _tried(reworded, current, decisions, guard, Contest.narrowly_won)
    return fallback if fallback.promote else candidate


def _cross_validated(
    decisions: Sequence[ScreenedDecision], fit: Callable[[Sequence[ScreenedDecision]], SiteModel]
) -> dict[int, Scores]:
    """A decision keeps its fold from run to run, so a new run is no new roll of the dice."""
    scores: dict[int, Scores] = {}
    for fold in range(_FOLDS):
        model = fit([decision for decision in decisions if decision.fingerprint % _FOLDS != fold])
        held_back = [decision for decision in decisions if decision.fingerprint % _FOLDS == fold]
        scores |= {decision.fingerprint: decision.scored_by(model) for decision in held_back}
    return scores


def _unseen(decision: ScreenedDecision, model: SiteModel) -> Scores:
    """A model would shine on the decisions that it learned from, so those get held-back scores."""
    return model.held_back.get(decision.fingerprint) or decision.scored_by(model)


def _with_insults_of(
    fresh: SiteModel, current: SiteModel, decisions: Sequence[ScreenedDecision]
) -> SiteModel:
    held_back = {
        each.fingerprint: Scores(_unseen(each, current).corrected, _unseen(each, fresh).floor)
        for each in decisions
    }
    return current.but(insults=fresh.insults, held_back=held_back)


def _tried(
    model: SiteModel,
    current: SiteModel,
    decisions: Sequence[ScreenedDecision],
    guard: Guard,
    won: Callable[[Contest], bool],
) -> Candidate:
    contest = Contest(
        toxic=[decision.toxic for decision in decisions],
        before=[_unseen(decision, current).final for decision in decisions],
        after=[_unseen(decision, model).final for decision in decisions],
    )
    before, after = guard.marks(current), guard.marks(model)
    figures = {
        "decisions": len(decisions),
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
