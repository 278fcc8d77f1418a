"""Whether the right comments reach a person."""

from collections.abc import Iterator

from werdykt.evalset.report import Report, Review
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.voice import Voice


def review_tables(report: Report, say: Voice) -> list[Table]:
    if not (review := report.review):
        return []
    return [
        *_budget(review, say),
        _sets(review, say),
        *_ambiguity(review, say),
        _reports(review, say),
    ]


def _budget(review: Review, say: Voice) -> Iterator[Table]:
    for order in ("uncertainty", "toxicity"):
        rows = [
            [
                say.percent(at.capacity),
                str(at.reviewed),
                *map(say.percent, (at.efficiency, at.effectiveness)),
                *map(say.decimal, (at.accuracy, at.auroc, at.auprc)),
            ]
            for at in review.budget[order].capacities
        ]
        yield Table.worded(say, "budget", rows, order=say.term("order", order))
    rows = [
        [
            say.term("order", order),
            say.percent(r.at(0.05).efficiency),
            *map(say.decimal, (r.calibration_auroc, r.calibration_auprc)),
        ]
        for order, r in review.budget.items()
    ]
    yield Table.worded(say, "orders", rows)


def _sets(review: Review, say: Voice) -> Table:
    rows = [
        [
            code,
            say.term("method", method),
            *map(say.percent, (s.coverage, s.toxic_coverage, s.clean_coverage, s.both_labels)),
            say.decimal(s.mure),
        ]
        for code, each in review.label_sets.items()
        for method, s in {"shipped": each.shipped, **each.splits}.items()
    ]
    coverage = say.figure(review.promised_coverage, ".0%")
    return Table.worded(say, "sets", rows, names=2, coverage=coverage)


def _ambiguity(review: Review, say: Voice) -> Iterator[Table]:
    if not (found := review.disagreement):
        return
    rows = [
        [
            say.term("method", t.sets),
            say.term("method", t.intervals),
            *map(say.decimal, (t.mure, t.care, t.r_f1)),
            say.percent(t.review_load),
        ]
        for t in (found.shipped, *found.alternatives)
        if t.sets == found.shipped.sets or t.intervals == found.shipped.intervals
    ]
    threshold = say.figure(found.threshold)
    yield Table.worded(say, "triage", rows, names=2, rows=found.rows, threshold=threshold)
    shipped = {t.intervals: t for t in (found.shipped, *found.alternatives)}
    rows = [
        [
            say.term("method", method),
            say(calibration),
            say.percent(each.coverage),
            say.decimal(each.width),
            say.percent(each.reaching),
        ]
        for calibration, methods in (("method_shipped", shipped), ("on_half", found.splits))
        for method, each in methods.items()
    ]
    yield Table.worded(say, "intervals", rows, names=2)


def _reports(review: Review, say: Voice) -> Table:
    filters = {"scored_low": review.reports, "published": review.reports_on_published}
    rows = [
        [
            say(name),
            str(f.reports),
            *map(say.percent, (f.false_in_better_half, f.true_kept, f.false_kept)),
        ]
        for name, f in filters.items()
        if f
    ]
    return Table.worded(say, "reports", rows)
