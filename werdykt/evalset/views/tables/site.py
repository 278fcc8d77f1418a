"""What a site would hold, miss and pay."""

from collections.abc import Iterator

from werdykt.evalset.report import OperatingPoint, Report
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.voice import Voice


def site_tables(report: Report, say: Voice) -> list[Table]:
    return [_false_alarms(report, say), _days(report, say), *_gate(report, say)]


def _false_alarms(report: Report, say: Voice) -> Table:
    def cell(point: OperatingPoint) -> str:
        recall, threshold = say.percent(point.recall), say.decimal(point.threshold)
        return say("recall_from", recall=recall, threshold=threshold)

    slices = {code: each.recall_at for code, each in report.slices().items() if each.recall_at}
    header = [say("false_alarms"), *(say(f"slice_{code}") for code in slices)]
    rows = [
        [say.percent(points[0].false_alarms), *map(cell, points)]
        for points in zip(*slices.values(), strict=True)
    ]
    return Table.worded(say, "few_alarms", rows, header)


def _days(report: Report, say: Voice) -> Table:
    rows = [
        [say.figure(d.threshold), *map(say.count, (d.held, d.wrongly_held, d.missed, d.queued))]
        for d in report.days
    ]
    per_day, prevalence = say.count(report.site.per_day), say.figure(report.site.prevalence * 100)
    return Table.worded(say, "days", rows, per_day=per_day, prevalence=prevalence)


def _gate(report: Report, say: Voice) -> Iterator[Table]:
    if not (gate := report.gate):
        return
    rows = [
        [
            say.figure(s.threshold),
            *map(say.percent, (s.recall, s.judged, s.judged_on_site)),
            say.dollars(s.million_usd),
        ]
        for s in gate.settings
    ]
    basis = say("cost_billed" if gate.cost_measured else "cost_estimated")
    cost = say.dollars(gate.every_comment_million_usd)
    yield Table.worded(say, "gate", rows, basis=basis, cost=cost)
    if traffic := gate.ordinary_traffic:
        sent_on = say("part_of", part=traffic.missed_toxic_sent_on, whole=traffic.missed_toxic)
        rows = [
            [say("spared"), say.percent(traffic.spared)],
            [say("extra_load"), say.percent(traffic.extra_load)],
            [say("sent_on"), sent_on],
        ]
        yield Table.worded(say, "ordinary", rows, rows=traffic.rows)
