"""`werdykt analyze`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from werdykt.cli.options import BatchOption, ColumnOption, PipelineOption, ThresholdOption


def analyze(
    texts: Annotated[
        list[str] | None,
        typer.Argument(help="Comments. Without any, stdin is read.", metavar="[TEXT]..."),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option(
            help="Text, CSV, TSV, XLSX, JSON, JSON Lines, or the XML of WordPress or Disqus; "
            "gzipped or not; - for stdin."
        ),
    ] = None,
    column: ColumnOption = None,
    pipeline: PipelineOption = None,
    form: Annotated[
        Literal["table", "jsonl", "csv", "xlsx"] | None,
        typer.Option("--format", help="Default: the ending of --output, or table."),
    ] = None,
    output: Annotated[Path | None, typer.Option(help="Write here instead of stdout.")] = None,
    threshold: ThresholdOption = None,
    deep: Annotated[bool, typer.Option("--deep", help="Show what each verdict rests on.")] = False,
    explain_in: Annotated[
        Literal["pl", "en"] | None, typer.Option(help="Default: each comment's language.")
    ] = None,
    batch: BatchOption = False,
) -> None:
    """Score and explain comments. Stores nothing."""
    from werdykt.cli.pipelines import command_line_pipeline
    from werdykt.cli.streams import destination, source, stream_verdicts
    from werdykt.settings import Settings

    settings = Settings.read(pipeline=pipeline, threshold=threshold)
    with (
        source(texts, file, column) as rows,
        destination(form, output, rows.numbered_columns) as write,
    ):
        cascade = command_line_pipeline(settings, batch=batch)
        stream_verdicts(
            rows,
            lambda comments: cascade.analyze(comments, deep=deep, explain_in=explain_in),
            write,
            all_at_once=batch,
        )
