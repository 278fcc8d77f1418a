"""What a site would hold, miss and pay."""

from collections.abc import Iterator

from werdykt.evalset.report import Report
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.views.wording import decimal, dollars, percent


def site_tables(report: Report) -> list[Table]:
    return [_false_alarms(report), _days(report), *_gate(report)]


def _false_alarms(report: Report) -> Table:
    slices = {title: each.recall_at for title, each in report.slices().items() if each.recall_at}
    return Table(
        "Recall at few false alarms",
        "With the threshold that gives it, which is fitted on these same rows.",
        ["False alarms", *slices],
        [
            [percent(points[0].false_alarms)]
            + [f"{percent(point.recall)} from {decimal(point.threshold)}" for point in points]
            for points in zip(*slices.values(), strict=True)
        ],
    )


def _days(report: Report) -> Table:
    return Table(
        f"A day of {report.site.per_day:,} comments, {report.site.prevalence * 100:g}% toxic",
        "If the site's toxic and clean comments are like these. The queue takes doubtful comments "
        "whether held or not, and is counted before the moderators' capacity cuts it.",
        ["Hold from", "Held", "Wrongly held", "Missed", "Queued"],
        [
            [f"{d.threshold:g}", *(f"{n:,}" for n in (d.held, d.wrongly_held, d.missed, d.queued))]
            for d in report.days
        ],
    )


def _gate(report: Report) -> Iterator[Table]:
    if not (gate := report.gate):
        return
    basis = "as billed in this run" if gate.cost_measured else "estimated for Gemini"
    yield Table(
        "The gate",
        f"What would reach a judge. Costs are {basis}; judging every one of a million comments "
        f"comes to {dollars(gate.every_comment_million_usd)}.",
        ["Above", "Of toxic rows", "Of all rows", "Of the site's", "A million"],
        [
            [
                f"{s.threshold:g}",
                *map(percent, (s.recall, s.judged, s.judged_on_site)),
                dollars(s.million_usd),
            ]
            for s in gate.settings
        ],
    )
    if traffic := gate.ordinary_traffic:
        sent_on = f"{traffic.missed_toxic_sent_on} of {traffic.missed_toxic}"
        yield Table(
            "The gate at 0.4, on ordinary traffic",
            f"{traffic.rows} rows, weighted to 8% toxic and 70% that no rater found toxic.",
            ["", "Value"],
            [
                ["Spared the judge", percent(traffic.spared)],
                ["Extra load of the blind-spot signs", percent(traffic.extra_load)],
                ["Missed toxic rows that they send on", sent_on],
            ],
        )
