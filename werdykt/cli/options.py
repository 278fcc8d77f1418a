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
