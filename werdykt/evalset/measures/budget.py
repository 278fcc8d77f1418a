"""Review under a budget, by moderators who are always right. After Kivlichan et al. (2021)."""

from collections.abc import Sequence

import numpy as np

from werdykt.evalset.measures.metrics import Flags, Numbers, auc, average_precision, mean
from werdykt.evalset.report import Capacity, Ranking
from werdykt.evalset.scoring import Scored, labels_and_scores
from werdykt.pipelines.screens.estimators import ESTIMATORS
from werdykt.pipelines.uncertainty import margin

CAPACITIES = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2)


def rankings(rows: Sequence[Scored]) -> dict[str, Ranking]:
    toxic, scores = labels_and_scores(rows)
    urgencies = {
        "uncertainty": np.array([row.verdict.uncertainty or 0.0 for row in rows]),
        "toxicity": scores,
        "margin": np.array(list(map(margin, scores))),
    }
    for name in ESTIMATORS:
        estimates = [row.reading.uncertainty(name) if row.reading else 0 for row in rows]
        if None not in estimates:
            urgencies[name] = np.array(estimates, float)
    return {name: ranking(toxic, scores, urgency) for name, urgency in urgencies.items()}


def ranking(
    toxic: Flags, scores: Numbers, urgency: Numbers, capacities: Sequence[float] = CAPACITIES
) -> Ranking:
    wrong = (scores >= 0.5) != toxic
    # Ties fall by lot, since files are often sorted by label.
    queue = np.lexsort((np.random.default_rng(0).random(len(toxic)), -urgency))

    def at(capacity: float) -> Capacity:
        reviewed = np.zeros(len(toxic), bool)
        reviewed[queue[: max(1, round(capacity * len(toxic)))]] = True
        corrected = np.where(reviewed, np.where(toxic, 2.0, -1.0), scores)  # right at any threshold
        return Capacity(
            capacity=capacity,
            reviewed=int(reviewed.sum()),
            efficiency=mean(wrong[reviewed]),
            effectiveness=mean(reviewed[wrong]),
            accuracy=mean(reviewed | ~wrong),
            auroc=auc(toxic, corrected),
            auprc=average_precision(toxic, corrected),
        )

    return Ranking(
        calibration_auroc=auc(wrong, urgency),
        calibration_auprc=average_precision(wrong, urgency),
        capacities=list(map(at, capacities)),
    )
