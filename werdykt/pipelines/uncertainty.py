"""How sure a score is: split conformal label sets, and intervals for raters' disagreement.

After Villate-Castillo et al. (2024). Their guarantees hold only for comments like those that the
`Assurance` was drawn from.
"""

from typing import NamedTuple

from werdykt.pipelines.intervals import INTERVALS, Interval, conformal_bound
from werdykt.pipelines.odds import logit, sigmoid
from werdykt.pipelines.policy import Policy, SetMethod
from werdykt.verdict import Disagreement, Side, Tongue, Value

ASSURANCE = "assurance.json"


def margin(score: float) -> float:
    """1 at a score of 0.5, and 0 at either end."""
    return 4 * score * (1 - score)


class LabelSets(NamedTuple):
    toxic_from: float
    clean_to: float

    def __call__(self, score: float) -> list[Side]:
        toxic, clean = score >= self.toxic_from, score <= self.clean_to
        if toxic == clean:  # an empty set is as much an admission of doubt as a full one
            return ["toxic", "non-toxic"]
        return ["toxic"] if toxic else ["non-toxic"]


class Sample(Value):
    """The scores that a model gave to labelled comments which it had not learned from."""

    toxic: list[float]
    clean: list[float]

    @property
    def base_rate(self) -> float:
        return (len(self.toxic) + 0.5) / (len(self.toxic) + len(self.clean) + 1)

    def label_sets(self, method: SetMethod, miss_rate: float) -> LabelSets:
        if method == "lac":  # on the probabilities at this sample's own base rate
            prior = logit(self.base_rate)
            errors = [-logit(p) - prior for p in self.toxic] + [
                logit(p) + prior for p in self.clean
            ]
            bound = conformal_bound(errors, miss_rate)
            return LabelSets(sigmoid(-bound - prior), sigmoid(bound - prior))
        toxic_from = max(0, -conformal_bound([-score for score in self.toxic], miss_rate))
        if method == "risk":  # bounds missed toxic comments alone
            return LabelSets(toxic_from, max(0.5, toxic_from))
        return LabelSets(toxic_from, min(1, conformal_bound(self.clean, miss_rate)))


class Assurance(Value):
    """What the guarantees are computed from. It holds scores, and no text."""

    name: str
    samples: dict[Tongue, Sample]
    splits: list[tuple[float, float]] = []
    """Estimated and actual disagreement, of English comments."""

    def under(self, policy: Policy) -> "Guarantee":
        sets = {
            code: s.label_sets(policy.sets, policy.miss_rate) for code, s in self.samples.items()
        }
        return Guarantee(sets, INTERVALS[policy.intervals_in_force](self.splits, policy.miss_rate))


class Guarantee(NamedTuple):
    sets: dict[Tongue, LabelSets]
    interval: Interval

    def label_set(self, score: float, language: str | None) -> list[Side] | None:
        """None in a language that the guarantee does not cover."""
        return next((sets(score) for code, sets in self.sets.items() if code == language), None)

    def disagreement(self, estimate: float) -> Disagreement:
        low, high = self.interval(estimate)
        return Disagreement(estimate=estimate, low=round(low, 4), high=round(high, 4))
