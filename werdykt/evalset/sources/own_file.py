"""A site's own labelled file, in any format that `werdykt analyze` reads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Dataset, Example, Peer, key_of
from werdykt.evalset.sources.labels import (
    cell_at,
    is_missing,
    label_column,
    named_column,
    toxicity_of,
)
from werdykt.evalset.sources.records import peers_of, record_of
from werdykt.files import Row, Table, open_table
from werdykt.files.records import is_blank
from werdykt.verdict import Notice

OnRead = Callable[[Table, str], None]
"""Told the table and its column of labels, before any row is used."""

_STRAY_LABELS = 0.02  # more than this share is a label of the site's own, and not a slip


@dataclass(frozen=True, kw_only=True)
class Columns:
    """Where things are in the file. None leaves it to the columns' names."""

    text: str | None = None
    label: str | None = None
    toxic_values: Sequence[str] = ()
    """If given, these labels mean toxic and all others clean."""
    baseline: str | None = None
    baseline_holds_from: float = 0.5


def read_labelled(
    path: Path, columns: Columns, on_read: OnRead | None = None, *, name: str | None = None
) -> Dataset:
    """`name` is the user's name for a temporary `path`."""
    name = name or path.name
    with open_table(path, columns.text, name=name) as table:
        try:
            label = label_column(table.columns, columns.label)
            if on_read:
                on_read(table, label)
            return _dataset(name.removesuffix(".gz"), table, label, columns)
        except WerdyktError as error:
            error.args = (f'Cannot evaluate "{name}": {error}',)
            raise


def _dataset(name: str, table: Table, label: str, columns: Columns) -> Dataset:
    baseline = columns.baseline and named_column(
        table.columns, columns.baseline, "--baseline-column"
    )
    rows, labels, unusable = _labelled(table, label, columns.toxic_values)
    graded = any(0 < value < 1 for value in labels)
    # Elsewhere a column called "score" is more often votes, or a tool's output, than raters.
    in_our_format = label == "toxic" and name.endswith(".jsonl")

    records, examples = [], list[Example]()
    for row, value in zip(rows, labels, strict=True):
        if comment := row.comment:
            extras = {k: v for k, v in row.cells.items() if in_our_format and k != baseline}
            extras |= {"text": comment.text, "lang": comment.language, "toxic": value >= 0.5}
            records.append(record_of(row.number, extras | ({"score": value} if graded else {})))
            examples.append(records[-1].example(row.number, comment, value >= 0.5))
    peers = peers_of(records)
    if baseline:
        peers["baseline"] = Peer(_scores(rows, baseline), columns.baseline_holds_from)
    return Dataset(name=name, examples=examples, peers=peers, unusable=unusable)


def _labelled(
    table: Table, column: str, toxic_values: Sequence[str]
) -> tuple[list[Row], list[float], dict[int, Notice]]:
    """The rows that can be used, their labels, and what is wrong with each of the others."""
    rows, labels, strays, unusable = [], [], [], {}
    for row in table:
        cell = cell_at(row.cells, column)
        value = toxicity_of(cell, toxic_values)
        if row.comment is None or is_blank(row.comment.text):
            fault = row.fault or "The comment is empty."
            unusable[row.number] = Notice(code="bad_row", message=fault)
        elif is_missing(cell, toxic_values):
            unusable[row.number] = Notice(code="no_label", message=f'"{column}" is empty or n/a.')
        elif value is None or not 0 <= value <= 1:
            strays.append(row)
            unusable[row.number] = Notice(code="no_label", message=f'"{column}" is not a label.')
        else:
            rows.append(row)
            labels.append(value)
    has_both_sides = len({value >= 0.5 for value in labels}) == 2
    if strays and (len(strays) > max(1, _STRAY_LABELS * len(rows)) or not has_both_sides):
        raise WerdyktError(
            f'{_place(strays[0], column)}, and not a label such as 1, 0, "toxic", "ok", "tak" or '
            '"nie". Say which values mean toxic (--toxic-value), or name another --label-column.'
        ).because(
            "label_unknown", column=column, row=strays[0].number, label=_cell(strays[0], column)
        )
    if not rows:
        raise WerdyktError(
            f'no row has both a comment and a label in "{column}". Check the file.'
        ).because("labels_empty", column=column)
    return rows, labels, unusable


def _scores(rows: list[Row], column: str) -> dict[str, float]:
    scores = {}
    for row in rows:
        if row.comment and not is_missing(cell := cell_at(row.cells, column)):
            score = toxicity_of(cell)
            if score is None or not 0 <= score <= 100:
                raise WerdyktError(
                    f"{_place(row, column)}. A baseline needs scores from 0 to 1 or to 100, "
                    'or decisions such as "yes" and "no".'
                )
            scores[key_of(row.comment.text)] = score
    if not scores:
        raise WerdyktError(f'"{column}" is empty. Name another --baseline-column.')
    scale = 100 if max(scores.values()) > 1 else 1
    return {key: score / scale for key, score in scores.items()}


def _place(row: Row, column: str) -> str:
    return f'"{column}" in row {row.number} is "{_cell(row, column)}"'


def _cell(row: Row, column: str) -> str:
    return str(cell_at(row.cells, column))[:40]
