"""Ours beside other systems."""

from collections.abc import Iterator, Mapping

from werdykt.evalset.report import SLICES, Comparison, Report, Slice
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.views.wording import decimal, percent, signed


def peer_tables(report: Report) -> list[Table]:
    return [_peers(report), _holds(report), _blend(report)]


def _peers(report: Report) -> Table:
    return Table(
        "On the same rows",
        "The 95% interval of ours minus theirs, by a paired bootstrap. ▲ is ahead and ▼ behind; "
        "without a mark, these rows cannot tell the two apart.",
        ["System", "Figure", "Rows", "Ours", "Theirs", "Difference"],
        [[peer, *row] for peer, each in report.comparisons.items() for row in _differences(each)],
        names=2,
    )


def _holds(report: Report) -> Table:
    overall = {peer: each["all"] for peer, each in report.comparisons.items() if each}
    return Table(
        "Holding as many as they do",
        "Each pair is ours, then theirs.",
        ["System", "Holds", "Our threshold", "Recall", "False alarms"],
        [
            [
                peer,
                percent(c.hold_rate),
                decimal(c.matching_hold.threshold),
                f"{percent(c.matching_hold.recall)}, {percent(c.their_hold.recall)}",
                f"{percent(c.matching_hold.false_alarms)}, {percent(c.their_hold.false_alarms)}",
            ]
            for peer, c in overall.items()
        ],
    )


def _blend(report: Report) -> Table:
    return Table(
        "Our screen blended with Gemini",
        "The mean of the screen's logit and that of Gemini's stored score.",
        ["Figure", "Rows", "Blend", "Gemini", "Difference"],
        list(_differences(report.blend)),
    )


def _differences(languages: Mapping[Slice, Comparison]) -> Iterator[list[str]]:
    for code, comparison in languages.items():
        for name, figure in {"accuracy": comparison.accuracy, "AUC": comparison.auc}.items():
            if figure.interval:
                mark = {"ahead": " ▲", "behind": " ▼"}.get(figure.standing, "")
                yield [
                    f"{SLICES[code]}, {name}",
                    str(comparison.rows),
                    decimal(figure.ours),
                    decimal(figure.theirs),
                    " to ".join(map(signed, figure.interval)) + mark,
                ]
