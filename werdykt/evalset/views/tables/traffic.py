"""What became of real traffic, in a site owner's words."""

from collections.abc import Callable, Sequence

from werdykt.evalset.report import Outcomes, Report
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.voice import Voice


def traffic_tables(report: Report, say: Voice) -> list[Table]:
    if not (traffic := report.traffic):
        return []
    parts = traffic.all, traffic.grade0, traffic.grade1, traffic.grade2
    thousand = [
        [say("written"), *(say.tenths(1000 * p.rows / (traffic.all.rows or 1)) for p in parts)],
        *_lines([part.per_thousand for part in parts], say.tenths, say),
    ]
    shares = [
        [say("rows"), *(say.count(part.rows) for part in parts)],
        *_lines([part.shares for part in parts], say.percent, say),
    ]
    return [
        Table.worded(say, "thousand", thousand, say.each("grades_header")),
        Table.worded(say, "grades", shares),
    ]


def _lines(
    columns: Sequence[Outcomes], cell: Callable[[float | None], str], say: Voice
) -> list[list[str]]:
    named = [_named(column, say) for column in columns]
    lines = [[name, *(cell(column[name]) for column in named)] for name in named[0]]
    return lines if columns[0].failed else lines[:-1]


def _named(outcomes: Outcomes, say: Voice) -> dict[str, float | None]:
    return {
        say("published"): outcomes.published,
        say("held"): outcomes.held,
        say("queued"): outcomes.queued,
        **{
            say("flagged_by", check=say.term("check", check)): found
            for check, found in outcomes.findings.items()
        },
        say("reread"): outcomes.second_reader,
        say("failed_and_held"): outcomes.failed,
    }
