"""Evaluating what the site really runs, on a named set or on its own labelled file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Dataset
from werdykt.evalset.report import Report
from werdykt.evalset.sources.catalogue import NAMES, is_at_hand, load_dataset
from werdykt.evalset.sources.own_file import Columns, read_labelled
from werdykt.files import Table
from werdykt.moderation.backend import Backend

MOST_ROWS = 10_000
MOST_CHARACTERS = 5_000_000  # in all of a file's cells, since a small archive may hold far more


def data_sets(backend: Backend) -> list[str]:
    return [name for name in NAMES if is_at_hand(name, backend.settings)]


def named_set(backend: Backend, name: str) -> Dataset:
    """Only sets with a name, never a path."""
    if name not in NAMES:
        error = WerdyktError(f"There is no such data set. Choose one of: {', '.join(NAMES)}.")
        raise error.because("set_unavailable", name=name[:40])
    try:
        return load_dataset(name, backend.settings)
    except WerdyktError as error:
        raise error.because("set_unavailable", name=name) from None


def own_file(path: Path, name: str, columns: Columns) -> Dataset:
    return read_labelled(path, columns, lambda table, _label: _check_size(table), name=name)


def evaluate_screen(backend: Backend, dataset: Dataset, **options: Any) -> Report:
    """Without the judge, so that it costs nothing. The options are those of `evaluate`."""
    from werdykt.evalset.evaluate import evaluate  # scikit-learn takes a second and 80 MB

    return evaluate(dataset, replace(backend.pipeline(), judge=None), **options)


def _check_size(table: Table) -> None:
    cells = (cell for row in table for cell in row.cells.values() if cell is not None)
    if table.total > MOST_ROWS or sum(len(str(cell)) for cell in cells) > MOST_CHARACTERS:
        raise WerdyktError(
            f"a server evaluates at most {MOST_ROWS:,} rows and {MOST_CHARACTERS:,} characters. "
            "Send a random sample, without the columns that are not needed."
        ).because("too_much_to_evaluate", rows=MOST_ROWS, millions=MOST_CHARACTERS // 10**6)
