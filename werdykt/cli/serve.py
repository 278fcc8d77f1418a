"""`werdykt serve` and `werdykt worker`"""

from typing import Annotated

import typer

from werdykt.cli.options import PipelineOption


def serve(
    pipeline: PipelineOption = None,
    host: Annotated[
        str | None, typer.Option(help="Default: 127.0.0.1, this machine alone.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: 8000; 8001 for local.")
    ] = None,
    dashboard_port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: 8501; 8502 for local.")
    ] = None,
    dashboard: Annotated[bool, typer.Option(help="Start the dashboard too.")] = True,
    demo: Annotated[
        bool, typer.Option("--demo", help="Use a separate database of sample comments.")
    ] = False,
) -> None:
    """Start the API and the dashboard. Ctrl-C stops both."""
    from werdykt.cli.server import run_server
    from werdykt.pipelines.presets import PRESETS
    from werdykt.settings import Settings

    settings = Settings.read(pipeline=pipeline, host=host, demo=demo or None)
    preset = PRESETS[settings.pipeline]
    run_server(
        settings,
        port or preset.api_port,
        (dashboard_port or preset.dashboard_port) if dashboard else None,
    )


def worker(pipeline: PipelineOption = None) -> None:
    """Run jobs for a server that has the same WERDYKT_BROKER_URL and WERDYKT_DATABASE_URL."""
    from werdykt.jobs.workers import work
    from werdykt.logs import log_as_json
    from werdykt.settings import Settings

    log_as_json()
    work(Settings.read(pipeline=pipeline))
