"""A site's own labelled file, in any format that `werdykt analyze` reads."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Dataset, Example, Peer, key_of
from werdykt.evalset.sources.labels import label_column, named_column, toxicity_of
from werdykt.evalset.sources.records import peers_of, record_of
from werdykt.files import Row, open_table
from werdykt.files.records import is_blank
from werdykt.verdict import Notice


@dataclass(frozen=True, kw_only=True)
class Columns:
    """Where things are in the file. None leaves it to the columns' names."""

    text: str | None = None
    label: str | None = None
    toxic_values: Sequence[str] = ()
    """If given, these labels mean toxic and all others clean."""
    baseline: str | None = None
    baseline_holds_from: float = 0.5


def read_labelled(path: Path, columns: Columns, name: str | None = None) -> Dataset:
    """`name` is the user's name for a temporary `path`."""
    name = name or path.name
    with open_table(path, columns.text, name=name) as table:
        try:
            return _dataset(name, list(table), table.columns, columns)
        except WerdyktError as error:
            raise WerdyktError(f'Cannot evaluate "{name}": {error}') from None


def _dataset(name: str, rows: list[Row], header: list[str], columns: Columns) -> Dataset:
    label = label_column(header, columns.label)
    baseline = columns.baseline and named_column(header, columns.baseline, "--baseline-column")
    unusable = {row.number: fault for row in rows if (fault := _fault(row, label))}
    rows = [row for row in rows if row.number not in unusable]
    if not rows:
        raise WerdyktError(f'no row has both a comment and a label in "{label}". Check the file.')
    labels = [_label(row, label, columns.toxic_values) for row in rows]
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


def _fault(row: Row, label: str) -> Notice | None:
    if row.comment is None or is_blank(row.comment.text):
        return Notice(code="bad_row", message=row.fault or "The comment is empty.")
    if is_blank(row.cells[label]):
        return Notice(code="no_label", message=f'"{label}" is empty.')
    return None


def _label(row: Row, column: str, toxic_values: Sequence[str]) -> float:
    value = toxicity_of(row.cells[column], toxic_values)
    if value is None or not 0 <= value <= 1:
        raise WerdyktError(
            f'{_place(row, column)}, and not a label such as 1, 0, "toxic", "ok", "tak" or "nie". '
            "Say which values mean toxic (--toxic-value), or name another --label-column."
        )
    return value


def _scores(rows: list[Row], column: str) -> dict[str, float]:
    scores = {}
    for row in rows:
        if row.comment and not is_blank(row.cells[column]):
            score = toxicity_of(row.cells[column])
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
    return f'"{column}" in row {row.number} is "{str(row.cells[column])[:40]}"'
