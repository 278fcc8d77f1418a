"""Which of the model's doubts are worth a person's time.

After Kivlichan et al. (2021): moderators read a fixed share of the traffic, the most doubtful
comments first.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from werdykt.pipelines.policy import Policy
from werdykt.verdict import Action, Verdict

# Not a third language, or a judge that failed: there, the score's certainty says nothing.
_DOUBTS = frozenset(
    {"borderline", "divisive", "overruled", "published_toxic", "site_model_disagrees", "unsure"}
)


class Doubt(NamedTuple):
    """How a comment ranks under each of the policy's `rank_by`."""

    uncertainty: float
    toxicity: float
    queued: bool = False

    @classmethod
    def about(cls, verdict: Verdict) -> Self:
        return cls(verdict.uncertainty or 0, verdict.score or 0)

    def rank(self, policy: Policy) -> float:
        return self.uncertainty if policy.rank_by == "uncertainty" else self.toxicity


def is_doubt_alone(action: Action, reasons: Iterable[str]) -> bool:
    """The comment is published, and only the model's doubt would bring it to a person."""
    codes = set(reasons)
    return action == "publish" and bool(codes) and codes <= _DOUBTS


def within_share(
    new: Sequence[Doubt], recent: Sequence[Doubt], traffic: int, policy: Policy
) -> list[Doubt]:
    """The new doubts, with `queued` set. `traffic` counts the comments, new and recent alike.

    A doubt must be among the strongest in that traffic, and the share must not be used up.
    """
    places = math.ceil(round(policy.review_share * traffic, 6))
    strongest = sorted((doubt.rank(policy) for doubt in (*recent, *new)), reverse=True)[:places]
    free = max(0, places - sum(doubt.queued for doubt in recent))
    first = sorted(range(len(new)), key=lambda at: -new[at].rank(policy))[:free]
    chosen = {at for at in first if new[at].rank(policy) >= strongest[-1]}
    return [doubt._replace(queued=at in chosen) for at, doubt in enumerate(new)]
