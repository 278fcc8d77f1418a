"""Our scores beside another system's, on the same rows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from sklearn.metrics import accuracy_score, f1_score

from werdykt.evalset.dataset import Peer
from werdykt.evalset.measures import bootstrap, metrics
from werdykt.evalset.measures.metrics import Flags, Numbers
from werdykt.evalset.report import SLICES, Comparison, Difference, OperatingPoint, Slice
from werdykt.evalset.scoring import Scored, in_language, labels_and_scores
from werdykt.pipelines.odds import blend

_EVEN_TRUST = 0.5  # not fitted: there are no Gemini answers for any but the test rows


def compare(rows: Sequence[Scored], peer: Peer) -> dict[Slice, Comparison]:
    """Overall, and by language if the shared rows are not all in one."""
    shared = [row for row in rows if row.example.key in peer.scores]
    parts = {code: in_language(shared, code) for code in SLICES}
    return {
        code: _compared(part, peer)
        for code, part in parts.items()
        if part and (code == "all" or len(part) < len(shared))
    }


def blended(rows: Sequence[Scored], judge: Peer) -> list[Scored]:
    """The rows as they would be scored if the peer were the judge, and as bounded as one."""
    return [
        replace(row, score=blend(screen, min(max(theirs, 0.01), 0.99), _EVEN_TRUST))
        for row in rows
        if (theirs := judge.scores.get(row.example.key)) is not None
        and (screen := row.verdict.screen_score) is not None
    ]


def _compared(rows: Sequence[Scored], peer: Peer) -> Comparison:
    toxic, ours = labels_and_scores(rows)
    theirs = np.array([peer.scores[row.example.key] for row in rows])
    our_draws, their_draws = bootstrap.resampled(toxic, ours), bootstrap.resampled(toxic, theirs)
    measures: dict[str, Callable[[Numbers], float]] = {
        "accuracy": lambda scores: accuracy_score(toxic, scores >= 0.5),
        "f1": lambda scores: f1_score(toxic, scores >= 0.5, zero_division=math.nan),
        "auc": lambda scores: metrics.auc(toxic, scores),
    }
    differences = {
        name: Difference(
            ours=measure(ours),
            theirs=measure(theirs),
            interval=bootstrap.interval(our_draws[name] - their_draws[name]),
        )
        for name, measure in measures.items()
    }
    if set(theirs) <= {0, 1}:  # bare decisions rank nothing, so beating their AUC would be cheap
        differences["auc"] = differences["auc"].but(theirs=None, interval=None)
    held = int((theirs >= peer.holds_from).sum())
    return Comparison(
        rows=len(rows),
        **differences,
        hold_rate=held / len(rows),
        their_hold=_holding(toxic, theirs, peer.holds_from),
        matching_hold=_holding(toxic, ours, np.sort(ours)[-held] if held else math.inf),
    )


def _holding(toxic: Flags, scores: Numbers, threshold: float) -> OperatingPoint:
    held = scores >= threshold
    return OperatingPoint(
        threshold=threshold,
        recall=metrics.mean(held[toxic]),
        false_alarms=metrics.mean(held[~toxic]),
    )
