"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

PipelineOption = Annotated[
    Literal["builtin", "local", "gemini"] | None,
    typer.Option("--pipeline", help="The preset. Default: WERDYKT_PIPELINE, or builtin."),
]
DataDirOption = Annotated[
    Path | None,
    typer.Option("--data-dir", help="The labelled data. Default: WERDYKT_DATA_DIR."),
]
ThresholdOption = Annotated[
    float | None, typer.Option(min=0, max=1, help="The judge reads comments above this.")
]
ColumnOption = Annotated[
    str | None,
    typer.Option(help="The file's column with the comments; in JSON, a path such as data.text."),
]
BatchOption = Annotated[
    bool, typer.Option("--batch", help="Use Gemini's Batch API: half price, up to a day.")
]
