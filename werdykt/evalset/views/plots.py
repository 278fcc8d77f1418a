"""A report's charts, described once for both Altair and the HTML page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from werdykt.evalset.report import Report

COLOURS = ("#2f5fb3", "#d9822b", "#2a9d8f")  # told apart with red-green colour blindness too

Point = tuple[float, float]


@dataclass(frozen=True)
class Lines:
    """Curves from 0 to `x_to` across, and from 0 to 1 up."""

    kind: ClassVar = "lines"
    x: str
    y: str
    series: Mapping[str, Sequence[Point]]
    x_to: float = 1
    diagonal: bool = False
    marked: bool = False


@dataclass(frozen=True)
class Dots:
    """For each name, a value from 0 to 1 in each series."""

    kind: ClassVar = "dots"
    x: str
    names: Sequence[str]
    series: Mapping[str, Sequence[float | None]]


@dataclass(frozen=True)
class Matrix:
    """Counts by the truth, then by the verdict."""

    kind: ClassVar = "matrix"
    counts: Mapping[str, Mapping[str, int]]


Plot = Lines | Dots | Matrix


def plots(report: Report) -> dict[str, Plot]:
    """By title. What the data set cannot show is left out."""
    curves = {name: each.curves for name, each in report.slices().items() if each.curves.roc}
    cells = report.all.confusion
    found: dict[str, Plot] = {}
    if curves:
        roc = {name: each.roc for name, each in curves.items()}
        precision = {name: each.precision_recall for name, each in curves.items()}
        reliability = {name: each.reliability for name, each in curves.items()}
        found["ROC"] = Lines("False alarms", "Recall", roc, diagonal=True)
        found["Precision and recall"] = Lines("Recall", "Precision", precision)
        found["Reliability"] = Lines(
            "Score", "Share toxic, balanced", reliability, diagonal=True, marked=True
        )
    found["Confusion"] = Matrix(
        {
            "toxic": {"flagged": cells.true_positives, "passed": cells.false_negatives},
            "clean": {"flagged": cells.false_positives, "passed": cells.true_negatives},
        }
    )
    if groups := report.bias.values():
        aucs = {
            "Subgroup": [group.subgroup_auc for group in groups],
            "BPSN": [group.bpsn_auc for group in groups],
            "BNSP": [group.bnsp_auc for group in groups],
        }
        found["Bias"] = Dots("AUC", list(report.bias), aucs)
    if report.gate and curves:
        settings = report.gate.settings
        shares = {
            "Toxic comments": [(s.threshold, s.recall or 0) for s in settings],
            "All of a site's": [(s.threshold, s.judged_on_site or 0) for s in settings],
        }
        found["The gate"] = Lines("Threshold", "Share of comments judged", shares, marked=True)
    if report.review:
        errors = {
            order.capitalize(): [(at.capacity, at.effectiveness or 0) for at in ranking.capacities]
            for order, ranking in report.review.budget.items()
        }
        found["Review"] = Lines("Share reviewed", "Errors found", errors, x_to=0.2, marked=True)
    return found
