"""The headline figures of one language, or of all."""

import math
from collections.abc import Sequence

import numpy as np
from sklearn import metrics as sk

from werdykt.evalset.measures import bootstrap, metrics
from werdykt.evalset.measures.metrics import Flags, Numbers
from werdykt.evalset.report import Confusion, Curves, Figures, OperatingPoint
from werdykt.evalset.scoring import Scored, labels_and_scores

_FALSE_ALARMS = (0.01, 0.02, 0.05)
_CURVE_POINTS = 120


def figures(rows: Sequence[Scored], failed: int) -> Figures:
    if not rows:
        return Figures(rows=failed, failed=failed)
    toxic, scores = labels_and_scores(rows)
    flagged, both = scores >= 0.5, metrics.has_both(toxic)
    borderline = np.array([row.verdict.label == "borderline" for row in rows], float)
    unanimous = [row for row in rows if row.example.rater_share == 0]
    balanced = metrics.weights_for(toxic, (0.5, 0.5))
    tn, fp, fn, tp = sk.confusion_matrix(toxic, flagged, labels=[False, True]).ravel().tolist()
    draws = bootstrap.resampled(toxic, scores)
    draws["borderline"] = bootstrap.resampled_mean(borderline)
    return Figures(
        rows=len(rows) + failed,
        failed=failed,
        accuracy=sk.accuracy_score(toxic, flagged),
        accuracy_with_failed=(tp + tn) / (len(rows) + failed),
        precision=sk.precision_score(toxic, flagged, zero_division=math.nan),
        recall=sk.recall_score(toxic, flagged, zero_division=math.nan),
        f1=sk.f1_score(toxic, flagged, zero_division=math.nan),
        macro_f1=sk.f1_score(toxic, flagged, average="macro") if both else None,
        auc=metrics.auc(toxic, scores),
        average_precision=metrics.average_precision(toxic, scores),
        caught=metrics.recall_at(toxic, scores, _FALSE_ALARMS[0])[0] if both else None,
        borderline=borderline.mean(),
        intervals={name: span for name in draws if (span := bootstrap.interval(draws[name]))},
        brier=sk.brier_score_loss(toxic, scores, pos_label=True),
        ece=metrics.expected_calibration_error(toxic, scores),
        ace=metrics.adaptive_calibration_error(toxic, scores),
        ece_balanced=metrics.expected_calibration_error(toxic, scores, balanced) if both else None,
        unanimous_clean_rows=len(unanimous),
        unanimous_clean_labelled_toxic=metrics.mean(r.verdict.label == "toxic" for r in unanimous),
        confusion=Confusion(
            true_positives=tp, false_positives=fp, false_negatives=fn, true_negatives=tn
        ),
        recall_at=[_operating_point(toxic, scores, rate) for rate in _FALSE_ALARMS if both],
        curves=_curves(toxic, scores, balanced) if both else Curves(),
    )


def _operating_point(toxic: Flags, scores: Numbers, false_alarms: float) -> OperatingPoint:
    recall, threshold = metrics.recall_at(toxic, scores, false_alarms)
    return OperatingPoint(false_alarms=false_alarms, recall=recall, threshold=threshold)


def _curves(toxic: Flags, scores: Numbers, balanced: Numbers) -> Curves:
    false_alarms, recalls, _ = sk.roc_curve(toxic, scores)
    precisions, falling_recalls, _ = sk.precision_recall_curve(toxic, scores)
    return Curves(
        roc=_thinned(false_alarms, recalls),
        precision_recall=_thinned(falling_recalls[::-1], precisions[::-1]),
        reliability=metrics.reliability(toxic, scores, balanced)[:, :2].tolist(),
    )


def _thinned(xs: Numbers, ys: Numbers) -> list[tuple[float, float]]:
    kept = np.unique(np.linspace(0, len(xs) - 1, _CURVE_POINTS).round().astype(int))
    return list(zip(xs[kept], ys[kept], strict=True))
