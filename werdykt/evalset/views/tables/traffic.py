"""What became of real traffic, in a site owner's words."""

from collections.abc import Callable, Sequence

from werdykt.evalset.report import Outcomes, Report
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.views.wording import percent, tenths

_HEADER = ("", "All", "Fine (0)", "Debatable (1)", "Abuse (2)")


def traffic_tables(report: Report) -> list[Table]:
    if not (traffic := report.traffic):
        return []
    parts = traffic.all, traffic.grade0, traffic.grade1, traffic.grade2
    sizes = [tenths(1000 * part.rows / (traffic.all.rows or 1)) for part in parts]
    return [
        Table(
            "Of every 1,000 comments",
            "The queue has the held comments, what a check found, and the strongest doubts. "
            "A server adds its random audit, repeats and readers' reports.",
            _HEADER,
            [["Written", *sizes], *_lines([part.per_thousand for part in parts], tenths)],
        ),
        Table(
            "As a share of each grade",
            "Any moderator would remove grade 2 and publish grade 0. On grade 1 they would differ, "
            "so accuracy and AUC leave it out.",
            _HEADER,
            [
                ["Rows", *(f"{part.rows:,}" for part in parts)],
                *_lines([part.shares for part in parts], percent),
            ],
        ),
    ]


def _lines(columns: Sequence[Outcomes], cell: Callable[[float | None], str]) -> list[list[str]]:
    named = list(map(_named, columns))
    lines = [[name, *(cell(column[name]) for column in named)] for name in named[0]]
    return lines if columns[0].failed else lines[:-1]


def _named(outcomes: Outcomes) -> dict[str, float | None]:
    return {
        "Published": outcomes.published,
        "Held": outcomes.held,
        "Queued for a person": outcomes.queued,
        **{f"Flagged: {check}": found for check, found in outcomes.findings.items()},
        "Read by the second reader": outcomes.second_reader,
        "Failed, and so held": outcomes.failed,
    }
