"""The verdicts worth reading one by one."""

from collections.abc import Sequence
from typing import get_args

from werdykt.evalset.report import Browser, Shelf, ShownComment
from werdykt.evalset.scoring import Scored
from werdykt.pipelines.retelling import retold
from werdykt.turns import give_way
from werdykt.verdict import Tongue

MOST_CHARACTERS = 1200


def browser(rows: Sequence[Scored], most: int | None) -> Browser:
    """On each shelf, the scores that are furthest from the truth come first."""

    def shelf(its_rows: Sequence[Scored]) -> Shelf:
        return Shelf(total=len(its_rows), shown=list(map(_shown, its_rows[:most])))

    rows = sorted(rows, key=lambda row: -abs(row.score - row.example.toxic))
    return Browser(
        false_positives=shelf([row for row in rows if row.wrong and not row.example.toxic]),
        false_negatives=shelf([row for row in rows if row.wrong and row.example.toxic]),
        irony=shelf([row for row in rows if row.example.ironic or row.verdict.ironic]),
        borderline=shelf([row for row in rows if row.verdict.label == "borderline"]),
    )


def _shown(row: Scored) -> ShownComment:
    give_way()
    verdict, markup = row.verdict, row.example.comment.format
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
        rationales={code: retold(verdict, markup, code)["rationale"] for code in get_args(Tongue)},
        action=verdict.action,
    )
