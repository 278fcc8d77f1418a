"""Verdicts written beside the user's own columns."""

import json
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any, BinaryIO, Literal

from werdykt.files.columns import distinct
from werdykt.files.records import plain
from werdykt.files.sheets import OpenSheet, open_csv, open_xlsx
from werdykt.verdict import Verdict

ResultFormat = Literal["csv", "xlsx", "jsonl"]
Write = Callable[[dict[str, Any], Verdict], None]

ROW_NUMBER = "werdykt:row"
"""Among the columns, it asks for `source_row`; among a row's cells, it holds the number."""

_ADDED: dict[str, Callable[[Verdict], Any]] = {
    "label": lambda verdict: verdict.label,
    "score": lambda verdict: None if verdict.score is None else round(verdict.score, 4),
    "action": lambda verdict: verdict.action,
    "categories": lambda verdict: ", ".join(verdict.categories.likely()),
    "highlighted_words": lambda verdict: " | ".join(span.text for span in verdict.spans),
    "rationale": lambda verdict: verdict.rationale,
    "needs_review": lambda verdict: verdict.needs_review,
    "error": lambda verdict: verdict.error and verdict.error.message,
    "findings": lambda verdict: " | ".join(f"{f.check}: {f.message}" for f in verdict.findings),
}


def open_results(
    stream: BinaryIO,
    format: ResultFormat,  # noqa: A002
    columns: list[str],
) -> AbstractContextManager[Write]:
    """Give `write(cells, verdict)`. The file is complete on exit, and `stream` is left open."""
    return _FORMATS[format](stream, columns)


@contextmanager
def _open_table(open_sheet: OpenSheet, stream: BinaryIO, columns: list[str]) -> Iterator[Write]:
    own = [column for column in columns if column != ROW_NUMBER]
    numbered = ROW_NUMBER in columns
    names = [*_ADDED, "source_row"] if numbered else list(_ADDED)
    with open_sheet(stream, _header(own, names)) as append:

        def write(cells: dict[str, Any], verdict: Verdict) -> None:
            added = [read(verdict) for read in _ADDED.values()]
            if numbered:
                added.append(cells.get(ROW_NUMBER))
            append([_flat(value) for value in (*map(cells.get, own), *added)])

        yield write


def _header(own: list[str], added: list[str]) -> list[str]:
    taken = {column.casefold() for column in own}  # Excel ignores case in names
    return distinct([*own, *(f"werdykt_{name}" if name in taken else name for name in added)])


def _flat(value: Any) -> Any:
    value = plain(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


@contextmanager
def _open_json_lines(stream: BinaryIO, columns: list[str]) -> Iterator[Write]:
    own = [column for column in columns if column != ROW_NUMBER]

    def write(cells: dict[str, Any], verdict: Verdict) -> None:
        result = verdict.model_dump(mode="json")
        if own:
            result["row"] = {column: plain(cells.get(column)) for column in own}
        if ROW_NUMBER in columns:
            result["source_row"] = cells.get(ROW_NUMBER)
        line = json.dumps(result, ensure_ascii=False).translate(_LINE_BREAKS)
        stream.write(f"{line}\n".encode())

    yield write


# JSON allows these in a string, but many programs end a line at them.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}

_FORMATS: dict[ResultFormat, Callable[[BinaryIO, list[str]], AbstractContextManager[Write]]] = {
    "csv": partial(_open_table, open_csv),
    "xlsx": partial(_open_table, open_xlsx),
    "jsonl": _open_json_lines,
}
