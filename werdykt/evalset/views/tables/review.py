"""Whether the right comments reach a person."""

from collections.abc import Iterator

from werdykt.evalset.report import Report, Review
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.views.wording import decimal, percent


def review_tables(report: Report) -> list[Table]:
    if not (review := report.review):
        return []
    return [*_budget(review), _sets(review), *_ambiguity(review), _reports(review)]


def _budget(review: Review) -> Iterator[Table]:
    for order in ("uncertainty", "toxicity"):
        yield Table(
            f"Reviewing by {order}",
            "Efficiency is the share of reviewed rows that are errors, and effectiveness the share "
            "of errors reviewed. The other figures are after review.",
            ["Capacity", "Rows", "Efficiency", "Effectiveness", "Accuracy", "AUROC", "AUPRC"],
            [
                [
                    percent(at.capacity),
                    str(at.reviewed),
                    *map(percent, (at.efficiency, at.effectiveness)),
                    *map(decimal, (at.accuracy, at.auroc, at.auprc)),
                ]
                for at in review.budget[order].capacities
            ],
        )
    yield Table(
        "Judgement the errors",
        "Calibration AUROC and AUPRC: how well each order puts the model's errors first.",
        ["Order", "AUROC", "AUPRC"],
        [
            [order, decimal(ranking.calibration_auroc), decimal(ranking.calibration_auprc)]
            for order, ranking in review.budget.items()
        ],
    )


def _sets(review: Review) -> Table:
    return Table(
        "Label sets",
        f"A set should hold the true label {review.promised_coverage:.0%} of the time; risk "
        "promises that for toxic comments alone. The methods are calibrated on half of these rows "
        "and measured on the rest, 200 times.",
        ["Language", "Sets", "Coverage", "Of toxic", "Of clean", "Both labels", "MURE"],
        [
            [
                code,
                name,
                *map(percent, (s.coverage, s.toxic_coverage, s.clean_coverage)),
                percent(s.both_labels),
                decimal(s.mure),
            ]
            for code, each in review.label_sets.items()
            for name, s in {"as shipped": each.shipped, **each.splits}.items()
        ],
        names=2,
    )


def _ambiguity(review: Review) -> Iterator[Table]:
    if not (found := review.disagreement):
        return
    yield Table(
        "Errors and ambiguity together",
        f"{found.rows} rows, at an ambiguity threshold of {found.threshold:g}. The first line is "
        "the policy in force. The load has both labels, or an interval that reaches the threshold.",
        ["Sets", "Intervals", "MURE", "CARE", "R-F1", "Review load"],
        [
            [t.sets, t.intervals, *map(decimal, (t.mure, t.care, t.r_f1)), percent(t.review_load)]
            for t in (found.shipped, *found.alternatives)
        ],
        names=2,
    )
    yield Table(
        "Disagreement intervals",
        "How often an interval holds the raters' real disagreement.",
        ["Intervals", "Coverage", "Mean width"],
        [
            [name, percent(each.coverage), decimal(each.width)]
            for name, each in {"as shipped": found.shipped, **found.splits}.items()
        ],
    )


def _reports(review: Review) -> Table:
    filters = {"Scored below 0.5": review.reports, "Published": review.reports_on_published}
    return Table(
        "Readers' reports, half of them false",
        "Ranked by the model's p(normal). The last two columns are what the policy's filter keeps.",
        ["Comments", "Reports", "False in the better half", "True kept", "False kept"],
        [
            [
                name,
                str(f.reports),
                *map(percent, (f.false_in_better_half, f.true_kept, f.false_kept)),
            ]
            for name, f in filters.items()
            if f
        ],
    )
