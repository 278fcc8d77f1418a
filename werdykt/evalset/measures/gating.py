"""What the gate lets through to a judge, what it misses, and what that costs."""

import math
from collections.abc import Sequence

import numpy as np

from werdykt.evalset.measures import metrics
from werdykt.evalset.measures.days import Mix
from werdykt.evalset.measures.metrics import Numbers
from werdykt.evalset.report import GateFigures, GateSetting, OrdinaryTraffic
from werdykt.evalset.scoring import Analysed, Scored, labels_and_scores
from werdykt.pipelines.gate import blind_spot
from werdykt.pipelines.judges import Referral
from werdykt.pipelines.judges.questions import Question
from werdykt.pipelines.judges.spending import list_price
from werdykt.pipelines.presets import JUDGES

_THRESHOLDS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8)
_PLAIN_GATE = 0.4
# Civil Comments as a whole: toxic, toxic to no rater, and toxic to some raters.
_ORDINARY_TRAFFIC = (0.08, 0.70, 0.22)
# Rough, and used only when no call was billed.
_BYTES_A_TOKEN = 4
_ANSWER_TOKENS = 150
_ROOM = 100_000


def gate_figures(rows: Sequence[Scored], mix: Mix | None) -> GateFigures:
    toxic, _ = labels_and_scores(rows)
    highest = _highest(rows)
    billed = [o.usage.cost_usd for r in rows if (o := r.verdict.opinion) and o.usage.cost_usd]
    million = 1e6 * metrics.mean(billed or map(_estimated_cost, rows))

    def setting(threshold: float) -> GateSetting:
        judged = highest > threshold
        on_site = mix.shares[_highest(mix.rows) > threshold].sum() if mix else math.nan
        return GateSetting(
            threshold=threshold,
            recall=metrics.mean(judged[toxic]),
            judged=judged.mean(),
            judged_on_site=on_site,
            million_usd=on_site * million,
        )

    return GateFigures(
        settings=list(map(setting, _THRESHOLDS)),
        ordinary_traffic=_ordinary_traffic([r for r in rows if r.example.rater_share is not None]),
        every_comment_million_usd=million,
        cost_measured=bool(billed),
    )


def _ordinary_traffic(rows: Sequence[Scored]) -> OrdinaryTraffic | None:
    toxic, _ = labels_and_scores(rows)
    strata = np.select(
        [toxic, np.array([r.example.rater_share == 0 for r in rows], bool)], [0, 1], 2
    )
    if len(set(strata)) < len(_ORDINARY_TRAFFIC):
        return None
    weights = metrics.weights_for(strata, _ORDINARY_TRAFFIC)
    spared = _highest(rows) <= _PLAIN_GATE
    suspect = np.array([bool(r.reading and blind_spot(r.verdict.text, r.reading)) for r in rows])
    return OrdinaryTraffic(
        rows=len(rows),
        spared=weights[spared].sum(),
        extra_load=weights[spared & suspect].sum(),
        missed_toxic=int((spared & toxic).sum()),
        missed_toxic_sent_on=int((spared & toxic & suspect).sum()),
    )


def _highest(rows: Sequence[Scored | Analysed]) -> Numbers:
    return np.array([row.reading.highest if row.reading else 0.0 for row in rows])


def _estimated_cost(row: Scored) -> float:
    question = Question.about(Referral(row.verdict.text), "", _ROOM)
    tokens = len((question.system + question.user).encode()) // _BYTES_A_TOKEN
    return list_price(JUDGES["gemini"].model).of(tokens, _ANSWER_TOKENS)
