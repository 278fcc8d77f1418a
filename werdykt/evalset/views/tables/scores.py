"""Whether scores and highlights mean what they say."""

from collections.abc import Iterator

from werdykt.evalset.report import Report
from werdykt.evalset.views.tables.table import Table, by_language
from werdykt.evalset.views.wording import decimal


def score_tables(report: Report) -> list[Table]:
    return [_calibration(report), *_explanations(report)]


def _calibration(report: Report) -> Table:
    return by_language(
        report,
        "Calibration",
        "Lower is better. A score assumes that half of all comments are toxic, so on other sets "
        "read the balanced error.",
        {
            "Brier": lambda f: decimal(f.brier),
            "ECE": lambda f: decimal(f.ece),
            "ACE": lambda f: decimal(f.ace),
            "ECE, balanced": lambda f: decimal(f.ece_balanced),
        },
    )


def _explanations(report: Report) -> Iterator[Table]:
    if found := report.explanations:
        lines = {
            "Span F1": (found.span_rows, found.span_f1),
            "Fall without the highlights": (found.faithfulness_rows, found.fall_without_highlights),
            "Without as many random words": (
                found.faithfulness_rows,
                found.fall_without_random_words,
            ),
        }
        yield Table(
            "Highlights",
            "Faithful highlights take more of the screen's score with them than random words do.",
            ["", "Rows", "Value"],
            [[name, str(rows), decimal(value)] for name, (rows, value) in lines.items() if rows],
        )
