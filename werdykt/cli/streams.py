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
from werdykt.files import ResultFormat, Row, Table, Write, open_results, open_table
from werdykt.verdict import Comment, Usage, Verdict

_CHUNK = 64


@dataclass
class Arguments:
    """Comments typed on the command line, in the shape of a table."""

    texts: list[str]
    columns: list[str] = field(default_factory=lambda: ["text"])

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
                yield table


@contextmanager
def destination(form: str | None, output: Path | None, columns: list[str]) -> Iterator[Write]:
    form = form or (output.suffix.lstrip(".").lower() if output else "table")
    if form == "table" and not output:
        yield lambda _cells, verdict: show(verdict)
        return
    if form == "jsonl" and set(columns) <= {"id", "text"}:
        columns = []  # the verdict has them already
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
                write(row.cells, verdict)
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
