"""What the figures mean for a site: under its policy, and at each threshold for holding."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from werdykt.evalset.measures import metrics
from werdykt.evalset.measures.metrics import Numbers
from werdykt.evalset.report import Day, Outlook, Site, Thousand
from werdykt.evalset.scoring import Analysed
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.review import is_doubt_alone
from werdykt.text.passage import Passage
from werdykt.turns import give_way
from werdykt.verdict import Verdict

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


def outlook(mix: Mix, policy: Policy) -> Outlook:
    rulings = [(row.verdict, [r.code for r in row.verdict.review_reasons]) for row in mix.rows]

    def thousand(shares: Numbers) -> Thousand:
        toxic = shares[[row.grade == 2 for row in mix.rows]].sum()
        return Thousand(prevalence=toxic, **_felt(mix.rows, rulings, 1000 * shares, policy))

    evenly = np.full(len(mix.rows), 1 / len(mix.rows))
    return Outlook(
        hold_from=policy.hold_from, on_site=thousand(mix.shares), in_set=thousand(evenly)
    )


def days(mix: Mix, pipeline: Pipeline, site: Site) -> list[Day]:
    """By the real policy, so that threats and the other reasons for review count too."""
    read = [(row.verdict, _passage(row.verdict)) for row in mix.rows]

    def day(threshold: float) -> Day:
        changed = replace(pipeline, policy=pipeline.policy.but(hold_from=threshold))
        rulings = []
        for verdict, passage in read:
            give_way()
            rulings.append(changed.ruling(verdict, passage))
        felt = _felt(mix.rows, rulings, site.per_day * mix.shares, changed.policy)
        return Day(threshold=threshold, **{name: round(count) for name, count in felt.items()})

    return list(map(day, sorted({*_THRESHOLDS, pipeline.policy.hold_from})))


def _passage(verdict: Verdict) -> Passage:
    give_way()
    return Passage.of(verdict.text, verdict.language)


def _felt(
    rows: Sequence[Analysed],
    rulings: Sequence[tuple[Verdict, list[str]]],
    comments: Numbers,
    policy: Policy,
) -> dict[str, float]:
    """`comments` says how many each row stands for."""
    grades = np.array([row.grade for row in rows])
    held = np.array([verdict.action != "publish" for verdict, _ in rulings])
    queued = np.array([bool(reasons) for _, reasons in rulings])
    doubted = np.array([is_doubt_alone(v.action, reasons) for v, reasons in rulings])
    doubts = min(comments[doubted].sum(), comments.sum() * policy.review_share)
    return {
        "held": comments[held].sum(),
        "wrongly_held": comments[held & (grades == 0)].sum(),
        "missed": comments[~held & (grades == 2)].sum(),
        "queued": comments[queued & ~doubted].sum() + doubts,
    }
