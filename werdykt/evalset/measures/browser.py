"""The verdicts worth reading one by one."""

from collections.abc import Sequence

from werdykt.evalset.report import Browser, Shelf, ShownComment
from werdykt.evalset.scoring import Scored

MOST_CASES = 25  # on a shelf
MOST_CHARACTERS = 1200


def browser(rows: Sequence[Scored]) -> Browser:
    """On each shelf, the scores that are furthest from the truth come first."""
    rows = sorted(rows, key=lambda row: -abs(row.score - row.example.toxic))
    return Browser(
        false_positives=_shelf([row for row in rows if row.wrong and not row.example.toxic]),
        false_negatives=_shelf([row for row in rows if row.wrong and row.example.toxic]),
        irony=_shelf([row for row in rows if row.example.ironic or row.verdict.ironic]),
        borderline=_shelf([row for row in rows if row.verdict.label == "borderline"]),
    )


def _shelf(rows: Sequence[Scored]) -> Shelf:
    return Shelf(total=len(rows), shown=list(map(_shown, rows[:MOST_CASES])))


def _shown(row: Scored) -> ShownComment:
    verdict = row.verdict
    return ShownComment(
        row=row.example.number,
        text=verdict.text[:MOST_CHARACTERS],
        cut=len(verdict.text) > MOST_CHARACTERS,
        language=row.language,
        toxic=row.example.toxic,
        score=row.score,
        label=verdict.label,
        spans=[span for span in verdict.spans if span.end <= MOST_CHARACTERS],
        rationale=verdict.rationale,
    )
