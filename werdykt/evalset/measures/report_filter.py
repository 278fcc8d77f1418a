"""Whether the model's score tells true readers' reports from false. After Chai and Liu."""

from collections.abc import Sequence

import numpy as np

from werdykt.evalset.measures.metrics import mean
from werdykt.evalset.report import ReportFilter
from werdykt.evalset.scoring import Scored, labels_and_scores

_DRAWS = 200


def report_filter(passed: Sequence[Scored], normal_below: float) -> ReportFilter | None:
    """Readers report the toxic comments that passed, and as many clean ones."""
    toxic, scores = labels_and_scores(passed)
    true, false = 1 - scores[toxic], 1 - scores[~toxic]  # each report's p(normal)
    if not (half := min(len(true), len(false))):
        return None
    random = np.random.default_rng(0)

    def false_in_better_half() -> float:
        normal = np.concatenate([random.permutation(kind)[:half] for kind in (true, false)])
        best_first = np.lexsort((random.random(2 * half), normal))
        return mean(best_first[:half] >= half)

    return ReportFilter(
        reports=2 * half,
        false_in_better_half=mean(false_in_better_half() for _ in range(_DRAWS)),
        true_kept=mean(true < normal_below),
        false_kept=mean(false < normal_below),
    )
