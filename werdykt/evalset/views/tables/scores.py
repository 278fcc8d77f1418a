"""Whether scores and highlights mean what they say."""

from collections.abc import Iterator

from werdykt.evalset.report import Report
from werdykt.evalset.views.tables.table import Table, by_language
from werdykt.evalset.voice import Voice


def score_tables(report: Report, say: Voice) -> list[Table]:
    return [_calibration(report, say), *_explanations(report, say)]


def _calibration(report: Report, say: Voice) -> Table:
    return by_language(
        report,
        say,
        "calibration",
        {
            "Brier": lambda f: say.decimal(f.brier),
            "ECE": lambda f: say.decimal(f.ece),
            "ACE": lambda f: say.decimal(f.ace),
            say("ece_balanced"): lambda f: say.decimal(f.ece_balanced),
        },
    )


def _explanations(report: Report, say: Voice) -> Iterator[Table]:
    if found := report.explanations:
        lines = {
            "span_f1": (found.span_rows, found.span_f1),
            "without_highlights": (found.faithfulness_rows, found.fall_without_highlights),
            "without_random_words": (found.faithfulness_rows, found.fall_without_random_words),
        }
        rows = [[say(name), str(n), say.decimal(value)] for name, (n, value) in lines.items() if n]
        yield Table.worded(say, "highlights", rows)
