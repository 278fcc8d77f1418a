"""Which models challenge the one in force, and whether one of them replaces it.

Every comparison is a paired test of log loss, on decisions that neither model has learned from.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, Literal, NamedTuple

import numpy as np

from werdykt.learning.features import Features
from werdykt.learning.guard import Guard
from werdykt.learning.lessons import Lesson
from werdykt.learning.linear import Classifier, Fit, Recipe, cross_validated
from werdykt.learning.matrices import Floats
from werdykt.pipelines.screens.site import EMBEDDING, Scores, SiteModel, SpamCorrection

Outcome = Literal["promoted", "not_better", "fails_guard"]

# In standard errors.
LEAST_LEAD = 1.65  # over the model in force
_LEAD_TO_REORDER = 1.0  # over a model that has only learned the site's strictness
_LEAD_FOR_SLIPS = 5  # added to that, times their share: among wrong votes, leads are mostly luck
_LEAD_TO_SLOW_DOWN = 1.0  # over a model that needs no second reader
_FREEDOMS = (1, 2)
_FOR_SPAM = (2, 6)  # which repeats itself more than abuse does
_ANCHOR_WEIGHTS = (0.2, 1, 5)  # for each thousand decisions; tried until the guard is passed
_ENOUGH_PEOPLE = 30  # decisions, to check a judge's labels


class Trial(NamedTuple):
    model: SiteModel
    outcome: Outcome
    scores: Floats
    """Of every comment, each from a model that has not learned from it."""
    lead: float

    @property
    def won(self) -> bool:
        return self.outcome == "promoted"


class _Challenger(NamedTuple):
    model: SiteModel
    corrected: Floats
    floors: Floats
    """These and the corrected scores are cross-validated."""
    least_lead: float = LEAST_LEAD


@dataclass(frozen=True)
class Contest:
    features: Features
    guard: Guard
    classifier: Classifier

    def on_toxicity(self, current: SiteModel, lesson: Lesson) -> Trial:
        """The first challenger that wins; or else the first of all."""
        before, lost = self.features.current_scores, []
        for model, corrected, floors, least_lead in self._challengers(current, lesson):
            pairs = list(map(Scores, corrected.round(4).tolist(), floors.tolist()))
            challenger = model.but(held_back=self._by_fingerprint(lesson, pairs))
            after = np.maximum(corrected, floors)
            if (trial := self._tried(challenger, lesson, after, before, least_lead)).won:
                return trial
            lost.append(trial)
        return lost[0]

    def on_spam(self, current: SiteModel, lesson: Lesson) -> Trial | None:
        if not lesson.has_both_sides:
            return None
        recipes = (Recipe(self._screens_vectors, f, classifier=self.classifier) for f in _FOR_SPAM)
        tried = {recipe: self._held_back(lesson, recipe) for recipe in recipes}
        recipe, scores = min(tried.items(), key=lambda each: lesson.loss(each[1]))
        spam = SpamCorrection(
            **dict(Fit(self.features, lesson, recipe).correction),
            held_back=self._by_fingerprint(lesson, scores.round(4).tolist()),
        )
        before = self.features.rows["current_spam"]
        return self._tried(current.but(spam=spam), lesson, scores, before, LEAST_LEAD)

    def _tried(
        self, model: SiteModel, lesson: Lesson, scores: Floats, before: Floats, least_lead: float
    ) -> Trial:
        lead, peoples = lesson.lead(scores, before), lesson.among(~self.features.rows["by_judge"])
        overruled = peoples.decided.sum() >= _ENOUGH_PEOPLE and peoples.lead(scores, before) < 0
        if lead <= least_lead or overruled:
            return Trial(model, "not_better", scores, lead)
        return Trial(model, "promoted" if self.guard.passes(model) else "fails_guard", scores, lead)

    def _challengers(self, current: SiteModel, lesson: Lesson) -> Iterator[_Challenger]:
        """The boldest is first."""
        stems = self.features.stems
        insults = stems.insults(lesson.rejected, lesson.published)
        floors = cross_validated(
            self.features,
            lesson,
            lambda part: stems.floors(stems.insults(part.rejected, part.published)),
        )
        for model, corrected in self._corrections(current, lesson):
            if lesson.loss(np.maximum(corrected, floors)) < lesson.loss(corrected):
                yield _Challenger(model.but(insults=insults), corrected, floors)
            else:
                yield _Challenger(model.but(insults={}), corrected, np.zeros_like(floors))
        # A new insult has its own evidence, and need not wait for the rest to improve as well.
        least_lead = 0 if insults.keys() - current.insults.keys() else LEAST_LEAD
        kept = self.features.rows["corrected"]
        yield _Challenger(current.but(insults=insults), kept, floors, least_lead)

    def _corrections(
        self, current: SiteModel, lesson: Lesson
    ) -> Iterator[tuple[SiteModel, Floats]]:
        if not lesson.has_both_sides:
            return
        held_back = cache(partial(self._held_back, lesson))
        thousands = max(1, lesson.decided.sum() / 1000)
        plain = Recipe((), 0, _ANCHOR_WEIGHTS[0] * thousands, self.classifier)
        rich = min(
            (replace(plain, vectors=tuple(self.features.vectors), freedom=f) for f in _FREEDOMS),
            key=lambda recipe: lesson.loss(held_back(recipe)),
        )
        light = replace(rich, vectors=self._screens_vectors)
        if lesson.lead(held_back(rich), held_back(light)) < _LEAD_TO_SLOW_DOWN:
            rich = light
        # Strictness alone can win a contest, and must not bring a worse order in with it.
        needed = _LEAD_TO_REORDER + _LEAD_FOR_SLIPS * lesson.slips
        reorders = lesson.lead(held_back(rich), held_back(plain)) >= needed
        for recipe in (rich, plain) if reorders else (plain,):
            for weight in _ANCHOR_WEIGHTS:
                anchored = replace(recipe, anchor_weight=weight * thousands)
                model = current.but(**dict(Fit(self.features, lesson, anchored).correction))
                if self.guard.passes(model.but(insults={})):
                    break
            yield model, held_back(anchored)

    @property
    def _screens_vectors(self) -> tuple[str, ...]:
        return (EMBEDDING,) if EMBEDDING in self.features.vectors else ()

    def _held_back(self, lesson: Lesson, recipe: Recipe) -> Floats:
        features = self.features
        return cross_validated(features, lesson, lambda part: Fit(features, part, recipe).scores)

    def _by_fingerprint(self, lesson: Lesson, values: list[Any]) -> dict[int, Any]:
        fingerprints = self.features.rows["fingerprint"].tolist()
        return {fingerprints[at]: values[at] for at in np.flatnonzero(lesson.decided)}
