"""What the figures mean for a site: its day, at each threshold for holding."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from werdykt.evalset.measures import metrics
from werdykt.evalset.report import Day, Site
from werdykt.evalset.scoring import Scored, labels_and_scores
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.review import is_doubt_alone
from werdykt.text.passage import Passage

_THRESHOLDS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95)


def days(rows: Sequence[Scored], pipeline: Pipeline, site: Site) -> list[Day]:
    """By the real policy, so that threats and the other reasons for review count too."""
    toxic, _ = labels_and_scores(rows)
    if not metrics.has_both(toxic):
        return []
    comments = site.per_day * metrics.weights_for(toxic, (1 - site.prevalence, site.prevalence))

    read = [(row.verdict, Passage.of(row.verdict.text, row.verdict.language)) for row in rows]

    def day(threshold: float) -> Day:
        changed = replace(pipeline, policy=pipeline.policy.but(hold_from=threshold))
        outcomes = [changed.ruling(verdict, passage) for verdict, passage in read]
        held = np.array([verdict.action != "publish" for verdict, _ in outcomes])
        queued = np.array([bool(reasons) for _, reasons in outcomes])
        doubted = np.array([is_doubt_alone(v.action, reasons) for v, reasons in outcomes])
        doubts = min(comments[doubted].sum(), site.per_day * pipeline.policy.review_share)
        return Day(
            threshold=threshold,
            held=round(comments[held].sum()),
            wrongly_held=round(comments[held & ~toxic].sum()),
            missed=round(comments[~held & toxic].sum()),
            queued=round(comments[queued & ~doubted].sum() + doubts),
        )

    return list(map(day, _THRESHOLDS))
