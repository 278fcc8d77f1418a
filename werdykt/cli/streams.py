"""Where `werdykt analyze` reads from and writes to."""

import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast, get_args

from werdykt.cli.terminal import err, printable, progress
from werdykt.cli.verdicts import show
from werdykt.errors import WerdyktError
from werdykt.files import ROW_NUMBER, ResultFormat, Row, Table, Write, open_results, open_table
from werdykt.verdict import Comment, Usage, Verdict

_CHUNK = 64


@dataclass
class Arguments:
    """Comments typed on the command line, in the shape of a table."""

    texts: list[str]
    numbered_columns: list[str] = field(default_factory=lambda: ["text"])
    """Without the number: there is no file to look a row up in."""

    @property
    def total(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[Row]:
        for number, text in enumerate(self.texts, 1):
            comment = Comment(text=text)
            yield Row(number, {"text": comment.text}, comment, None)


@contextmanager
def source(
    texts: list[str] | None, file: Path | None, column: str | None
) -> Iterator[Table | Arguments]:
    if texts and file:
        raise WerdyktError("Give either comments or --file, not both.")
    if texts and texts != ["-"]:
        yield Arguments(texts)
    elif file and file.is_file():
        with open_table(file, column) as table:
            say_what_is_read(table)
            yield table
    elif file is None and not texts and sys.stdin.isatty():
        raise WerdyktError('Nothing to analyse. Try: werdykt analyze "Ty idioto", or --file FILE')
    else:  # a pipe can be read only once
        piped = file is None or str(file) == "-"
        with (
            TemporaryDirectory() as folder,
            sys.stdin.buffer if piped or not file else file.open("rb") as pipe,
        ):
            with (copy := Path(folder, "input")).open("wb") as spool:
                shutil.copyfileobj(pipe, spool)
            with open_table(copy, column, name="stdin") as table:
                say_what_is_read(table)
                yield table


def say_what_is_read(table: Table, labels: str | None = None) -> None:
    """So that a wrong column cannot pass for a clean file."""
    rows = f"{table.total:,} row{'s' * (table.total > 1)}"
    labelled = f', with labels from "{labels}"' if labels else ""
    first = f'The first is: "{table.sample}"' if table.sample else "All are empty."
    err.print(printable(f'Reading {rows} from the column "{table.column}"{labelled}. {first}'))
    if table.skipped:
        skipped = (f"{what} ({n:,})" if n > 1 else what for what, n in table.skipped.items())
        err.print(printable(f"Left out: {'; '.join(skipped)}."))


@contextmanager
def destination(form: str | None, output: Path | None, columns: list[str]) -> Iterator[Write]:
    form = form or (output.suffix.lstrip(".").lower() if output else "table")
    if form == "table" and not output:
        yield lambda _cells, verdict: show(verdict)
        return
    if form == "jsonl" and set(columns) <= {"id", "text", ROW_NUMBER}:
        columns = [ROW_NUMBER] if ROW_NUMBER in columns else []  # the verdict has the others
    if form not in get_args(ResultFormat):
        raise WerdyktError("--output needs --format csv, xlsx or jsonl, or a name that ends so.")
    if output is None:
        if form == "xlsx" and sys.stdout.isatty():
            raise WerdyktError("A spreadsheet cannot be shown here. Add: --output results.xlsx")
        with open_results(sys.stdout.buffer, cast(ResultFormat, form), columns) as write:
            yield write
        return
    if output.exists():
        raise WerdyktError(f"{output} exists. Remove it, or choose another --output.")
    unfinished = output.with_name(f"{output.name}.part")
    with (
        unfinished.open("wb") as stream,
        open_results(stream, cast(ResultFormat, form), columns) as write,
    ):
        yield write
    unfinished.replace(output)


def stream_verdicts(
    table: Table | Arguments,
    analyze: Callable[[list[Comment]], list[Verdict]],
    write: Write,
    *,
    all_at_once: bool,
) -> None:
    rows, usage, warnings = iter(table), Usage(), Counter[str]()
    with progress() as bar:
        task = bar.add_task("Analysing", total=table.total, visible=table.total > _CHUNK)
        while chunk := list(islice(rows, None if all_at_once else _CHUNK)):
            verdicts = iter(analyze([row.comment for row in chunk if row.comment]))
            for row in chunk:
                verdict = next(verdicts) if row.comment else row.failure()
                write(row.numbered_cells, verdict)
                if verdict.error:
                    err.print(printable(f"Row {row.number}: {row.fault or verdict.error.message}"))
                if verdict.opinion:
                    usage += verdict.opinion.usage
                elif verdict.gate:
                    warnings.update(warning.message for warning in verdict.warnings[-1:])
            bar.advance(task, len(chunk))
    for message, count in warnings.most_common(5):
        err.print(f"Warning ({count} of {table.total}): {message}")
    if usage.cost_usd is not None:
        tokens = f"{usage.input_tokens} tokens in, {usage.output_tokens} out"
        err.print(f"The judge used {tokens}: about ${usage.cost_usd:.4f}.")
