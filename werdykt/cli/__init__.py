"""The command line. Commands import what they need when they run, so `--help` is instant."""

import os
import sys
from errno import EDQUOT, ENOSPC
from typing import Annotated

import typer

from werdykt import __version__
from werdykt.cli.accounts import keys, users
from werdykt.cli.alerts import alerts
from werdykt.cli.analyze import analyze
from werdykt.cli.backup import backup
from werdykt.cli.bench import bench
from werdykt.cli.doctor import doctor
from werdykt.cli.evaluate import evaluate
from werdykt.cli.importing import import_file
from werdykt.cli.learn import learn
from werdykt.cli.serve import serve, worker
from werdykt.cli.terminal import printable
from werdykt.cli.train import train
from werdykt.errors import WerdyktError

# A traceback with local variables would show comments and keys.
app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(analyze)
app.command("eval")(evaluate)
app.command()(doctor)
app.command()(serve)
app.command()(worker)
app.command("import")(import_file)
app.command()(learn)
app.command()(train)
app.command()(backup)
app.command()(bench)
app.add_typer(keys, name="keys")
app.add_typer(users, name="users")
app.add_typer(alerts, name="alerts")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"werdykt {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Comment moderation for Polish and English that shows why it decided."""


def main() -> None:
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
    try:
        app(prog_name="werdykt")
    except WerdyktError as error:
        _fail(str(error))
    except OSError as error:
        if error.errno in (ENOSPC, EDQUOT):
            _fail(f"Cannot write {error.filename or 'a file'}: {error.strerror}. Free some space.")
        if error.filename is None:
            raise
        _fail(f"Cannot use {error.filename}: {error.strerror}. Check the path and its permissions.")


def _fail(message: str) -> None:
    typer.echo(f"Error: {printable(message)}", err=True)
    sys.exit(2)
