"""From a site's decisions to a learned model, and whether it should replace the current one."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from threadpoolctl import threadpool_limits

from werdykt.learning import effects
from werdykt.learning.decisions import (
    FEWEST_DECISIONS,
    Decision,
    Screened,
    affordable,
    anchors,
    prepared,
    screened,
    too_few,
    without_duplicates,
)
from werdykt.learning.features import Features, Kind
from werdykt.learning.guard import Guard
from werdykt.learning.lessons import Lesson
from werdykt.learning.linear import Classifier
from werdykt.learning.promotion import Contest, Outcome, Trial
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens import Screen
from werdykt.pipelines.screens.second_reader import reading_all
from werdykt.pipelines.screens.site import SiteModel, encoder_name, vector_names

__all__ = [
    "FEWEST_DECISIONS",
    "Candidate",
    "Classifier",
    "Decision",
    "Outcome",
    "learn",
]


@dataclass(frozen=True)
class Candidate:
    model: SiteModel
    outcome: Outcome
    figures: dict[str, float]
    examples: dict[str, list[str]] = field(default_factory=dict)

    @property
    def promote(self) -> bool:
        return self.outcome == "promoted"


def learn(
    newest_first: Iterable[Decision],
    screen: Screen,
    current: SiteModel | None,
    *,
    classifier: Classifier = "logistic",
    traffic: Iterable[Decision] = (),
    policy: Policy | None = None,
    on_read: Callable[[int], None] = lambda _decisions: None,
) -> Candidate:
    """Fit on the newest decisions. `screen` is the one without a learned model.

    `traffic` is a sample of the site's comments; without one, the decisions stand for them. A
    `current` model that was fitted on another screen or second reader counts as none.
    """
    screen, encoder, policy = reading_all(screen), encoder_name(screen), policy or Policy()
    if not current or current.encoder != encoder or current.of_second_reader - vector_names(screen):
        current = SiteModel(encoder=encoder)
    with threadpool_limits(1, "blas"):  # its idle threads spin, and would slow live comments
        features = Features(_comments(newest_first, traffic, screen, on_read), current)
        contest = Contest(features, Guard.read_by(screen), classifier)
        lesson, spam_lesson = Lesson.on_toxicity(features), Lesson.on_spam(features)
        trial = contest.on_toxicity(current, lesson)
        spam = contest.on_spam(trial.model if trial.won else current, spam_lesson)

    before, after = features.current_scores, trial.scores
    figures: dict[str, float] = {}
    if spam and spam.won:
        earlier, later = (
            effects.spam_mistakes(spam_lesson, scores, policy.spam_from)
            for scores in (features.rows["current_spam"], spam.scores)
        )
        if later < earlier:  # only the threshold acts on this score, so nothing else is a gain
            trial, after = spam, after if trial.won else before
            figures = {"spam_mistakes_before": earlier, "spam_mistakes_after": later}
    figures |= _counts(features, lesson, trial)
    for when, model, scores in (("before", current, before), ("after", trial.model, after)):
        marks = contest.guard.marks(model)
        measured = effects.mistakes(features, lesson, scores, policy.hold_from) | {
            "f1": effects.f1(lesson.rejected[lesson.decided], scores[lesson.decided]),
            "guard": marks.overall,
            "identity": marks.identity,
        }
        figures |= {f"{name}_{when}": value for name, value in measured.items()}
    return Candidate(
        trial.model,
        trial.outcome,
        {name: round(float(value), 4) for name, value in figures.items()},
        effects.examples(features, lesson, before, after, policy.hold_from),
    )


def _counts(features: Features, lesson: Lesson, trial: Trial) -> dict[str, float]:
    decisions = int(features.rows["decision"].sum())
    return {
        "decisions": decisions,
        "by_judge": int(features.rows["by_judge"].sum()),
        "held_back": int(lesson.decided.sum()),
        "lead": trial.lead,
        "second_reader_on_all": bool(trial.model.of_second_reader),
        "more_needed": 0 if trial.won else effects.more_needed(decisions, trial.lead),
    }


def _comments(
    decisions: Iterable[Decision],
    traffic: Iterable[Decision],
    screen: Screen,
    on_read: Callable[[int], None],
) -> Iterator[tuple[Kind, Screened]]:
    found = 0
    for found, comment in enumerate(screened(affordable(without_duplicates(decisions)), screen), 1):
        on_read(found)
        yield "decision", comment
    if found < FEWEST_DECISIONS:
        raise too_few(found)
    yield from (("anchor", comment) for comment in screened(prepared(anchors()), screen))
    yield from (("traffic", comment) for comment in screened(prepared(traffic), screen))
