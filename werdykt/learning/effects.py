"""What a model would change, as a moderator counts it."""

import math

import numpy as np

from werdykt.learning.features import Features
from werdykt.learning.lessons import Lesson
from werdykt.learning.matrices import Flags, Floats
from werdykt.learning.promotion import LEAST_LEAD

_BANDS = (0.2, 0.4, 0.6, 0.8)  # of the screen's score
_FEWEST_IN_A_BAND = 10  # so that no one decision stands for most of the traffic
_EXAMPLES = 10  # of each kind; some may be erased before they are shown
_FEWEST_MORE = 20


def mistakes(
    features: Features, lesson: Lesson, scores: Floats, hold_from: float
) -> dict[str, float]:
    """In a thousand comments. The queue favours high scores, so each decision stands for its band's
    share of the traffic."""
    bands = np.digitize(features.rows["score"], _BANDS)
    traffic = features.traffic(lesson.decided)
    in_traffic, decided = (
        np.bincount(bands[some], minlength=len(_BANDS) + 1) for some in (traffic, lesson.decided)
    )
    stands_for = (1000 * in_traffic / max(1, traffic.sum()) / decided.clip(_FEWEST_IN_A_BAND))[
        bands
    ]
    held = scores >= hold_from
    return {
        "wrong_holds": float(stands_for[lesson.published & held].sum()),
        "misses": float(stands_for[lesson.rejected & ~held].sum()),
    }


def spam_mistakes(lesson: Lesson, scores: Floats, spam_from: float) -> int:
    return int((lesson.decided & ((scores >= spam_from) != lesson.rejected)).sum())


def examples(
    features: Features, lesson: Lesson, before: Floats, after: Floats, hold_from: float
) -> dict[str, list[str]]:
    """The ids of comments that are held by one model alone, the greatest changes first."""
    newly_held = (before < hold_from) & (after >= hold_from)
    let_go = (before >= hold_from) & (after < hold_from)
    kinds = {
        "caught": newly_held & lesson.rejected,
        "freed": let_go & lesson.published,
        "wrongly_held": newly_held & lesson.published,
        "missed": let_go & lesson.rejected,
    }
    order = np.argsort(-np.abs(after - before), kind="stable")
    ids = features.rows["verdict_id"][order]
    return {kind: list(filter(None, ids[of[order]]))[:_EXAMPLES] for kind, of in kinds.items()}


def more_needed(decisions: int, lead: float) -> int:
    """A guess at when a lead would be clear: it grows as the root of the number of decisions.

    A faint one says nothing, so the guess is never more than as many again.
    """
    times = (LEAST_LEAD / lead) ** 2 - 1 if 0 < lead < LEAST_LEAD else 1
    return 10 * math.ceil(max(_FEWEST_MORE, decisions * min(times, 1)) / 10)


def f1(toxic: Flags, scores: Floats) -> float:
    flagged = scores >= 0.5
    return float(2 * (toxic & flagged).sum() / (flagged.sum() + toxic.sum() or 1))
