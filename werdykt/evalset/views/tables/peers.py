"""Ours beside other systems."""

from collections.abc import Iterator, Mapping

from werdykt.evalset.report import Comparison, Report, Slice
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.voice import Voice


def peer_tables(report: Report, say: Voice) -> list[Table]:
    peers = [
        [say.term("peer", peer), *row]
        for peer, each in report.comparisons.items()
        for row in _differences(each, say)
    ]
    return [
        Table.worded(say, "peers", peers, names=2),
        _holds(report, say),
        Table.worded(say, "blend", list(_differences(report.blend, say))),
    ]


def _holds(report: Report, say: Voice) -> Table:
    def pair(ours: float | None, theirs: float | None) -> str:
        return say("pair", ours=say.percent(ours), theirs=say.percent(theirs))

    overall = {peer: each["all"] for peer, each in report.comparisons.items() if each}
    rows = [
        [
            say.term("peer", peer),
            say.percent(c.hold_rate),
            say.decimal(c.matching_hold.threshold),
            pair(c.matching_hold.recall, c.their_hold.recall),
            pair(c.matching_hold.false_alarms, c.their_hold.false_alarms),
        ]
        for peer, c in overall.items()
    ]
    return Table.worded(say, "holds", rows)


def _differences(languages: Mapping[Slice, Comparison], say: Voice) -> Iterator[list[str]]:
    for code, comparison in languages.items():
        for name, figure in {"accuracy": comparison.accuracy, "auc": comparison.auc}.items():
            if figure.interval:
                low, high = map(say.signed, figure.interval)
                mark = {"ahead": " ▲", "behind": " ▼"}.get(figure.standing, "")
                yield [
                    say(f"compared_{name}", slice=say(f"slice_{code}")),
                    str(comparison.rows),
                    say.decimal(figure.ours),
                    say.decimal(figure.theirs),
                    say("from_to", low=low, high=high) + mark,
                ]
