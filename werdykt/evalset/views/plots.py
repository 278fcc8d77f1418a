"""A report's charts, described once for both Altair and the HTML page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import chain
from typing import ClassVar

from werdykt.evalset.report import Report
from werdykt.evalset.voice import Voice

COLOURS = ("#2f5fb3", "#d9822b", "#2a9d8f")  # told apart with red-green colour blindness too

Point = tuple[float, float]


@dataclass(frozen=True)
class Lines:
    """Curves from 0 to `x_to` across, and from 0 to 1 up."""

    kind: ClassVar = "lines"
    about: str
    x: str
    y: str
    series: Mapping[str, Sequence[Point]]
    _: KW_ONLY
    x_to: float = 1
    diagonal: bool = False
    marked: bool = False


@dataclass(frozen=True)
class Dots:
    """For each name, a value from 0 to 1 in each series."""

    kind: ClassVar = "dots"
    about: str
    x: str
    names: Sequence[str]
    series: Mapping[str, Sequence[float | None]]


@dataclass(frozen=True)
class Matrix:
    """Counts by the truth, then by the verdict."""

    kind: ClassVar = "matrix"
    about: str
    counts: Mapping[str, Mapping[str, int]]


Plot = Lines | Dots | Matrix  # `about` says in a sentence how to read it


def plots(report: Report, say: Voice) -> dict[str, Plot]:
    """By title. What the data set cannot show is left out."""
    found = chain(_curves(report, say), _errors(report, say), _workloads(report, say))
    return {say(key): plot for key, plot in found}


def _curves(report: Report, say: Voice) -> Iterator[tuple[str, Plot]]:
    curves = {say(f"slice_{c}"): f.curves for c, f in report.slices().items() if f.curves.roc}

    def lines(key: str, x: str, y: str, **style: bool) -> tuple[str, Plot]:
        series = {name: getattr(each, key) for name, each in curves.items()}
        return key, Lines(say(f"{key}_about"), say(x), say(y), series, **style)

    if curves:
        yield lines("roc", "false_alarms", "recall", diagonal=True)
        yield lines("precision_recall", "recall", "precision")
        yield lines("reliability", "score", "share_toxic", diagonal=True, marked=True)


def _errors(report: Report, say: Voice) -> Iterator[tuple[str, Plot]]:
    cells, flagged, passed = report.all.confusion, say("flagged"), say("passed")
    counts = {
        say("toxic"): {flagged: cells.true_positives, passed: cells.false_negatives},
        say("clean"): {flagged: cells.false_positives, passed: cells.true_negatives},
    }
    yield "confusion", Matrix(say("confusion_about"), counts)
    if groups := report.bias.values():
        aucs = {
            say("subgroup"): [group.subgroup_auc for group in groups],
            "BPSN": [group.bpsn_auc for group in groups],
            "BNSP": [group.bnsp_auc for group in groups],
        }
        names = [say.term("group", name) for name in report.bias]
        yield "bias", Dots(say("bias_about"), "AUC", names, aucs)


def _workloads(report: Report, say: Voice) -> Iterator[tuple[str, Plot]]:
    if report.gate and report.all.curves.roc:
        settings = report.gate.settings
        shares = {
            say("toxic_comments"): [(s.threshold, s.recall or 0) for s in settings],
            say("all_of_a_site"): [(s.threshold, s.judged_on_site or 0) for s in settings],
        }
        axes = say("threshold"), say("share_judged")
        yield "gate", Lines(say("gate_about"), *axes, shares, marked=True)
    if report.review:
        errors = {
            say.term("order", order).capitalize(): [
                (at.capacity, at.effectiveness or 0) for at in ranking.capacities
            ]
            for order, ranking in report.review.budget.items()
            if order in ("uncertainty", "toxicity", "ensemble")  # the rest stand in a table
        }
        axes = say("share_reviewed"), say("errors_found")
        yield "review", Lines(say("review_about"), *axes, errors, x_to=0.2, marked=True)
