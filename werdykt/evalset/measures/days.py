"""What the figures mean for a site: its day, at each threshold for holding."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from werdykt.evalset.measures import metrics
from werdykt.evalset.measures.metrics import Numbers
from werdykt.evalset.report import Day, Site
from werdykt.evalset.scoring import Analysed
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.review import is_doubt_alone
from werdykt.text.passage import Passage

_THRESHOLDS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95)


@dataclass(frozen=True)
class Mix:
    """Comments that have a score, each with the share of a site's traffic that it stands for."""

    rows: Sequence[Analysed]
    shares: Numbers


def site_mix(analysed: Sequence[Analysed], prevalence: float | None) -> Mix | None:
    """Without a prevalence, the rows stand as they are. None unless both labels are there."""
    rows = [row for row in analysed if row.verdict.score is not None]
    toxic = np.array([row.grade == 2 for row in rows], bool)
    if not metrics.has_both(toxic):
        return None
    if prevalence is None:
        return Mix(rows, np.full(len(rows), 1 / len(rows)))
    return Mix(rows, metrics.weights_for(toxic, (1 - prevalence, prevalence)))


def days(mix: Mix, pipeline: Pipeline, site: Site) -> list[Day]:
    """By the real policy, so that threats and the other reasons for review count too."""
    rows, comments = mix.rows, site.per_day * mix.shares
    grades = np.array([row.grade for row in rows])
    clean, toxic = grades == 0, grades == 2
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
            wrongly_held=round(comments[held & clean].sum()),
            missed=round(comments[~held & toxic].sum()),
            queued=round(comments[queued & ~doubted].sum() + doubts),
        )

    return list(map(day, _THRESHOLDS))
