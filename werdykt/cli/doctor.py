"""`werdykt doctor`"""

from collections.abc import Callable
from contextlib import closing
from tempfile import TemporaryFile
from typing import TYPE_CHECKING

import typer

from werdykt.cli.options import PipelineOption
from werdykt.cli.terminal import printable
from werdykt.errors import WerdyktError

if TYPE_CHECKING:
    from werdykt.settings import Settings

_SAMPLES = ("Thanks for the article", "Dziękuję za artykuł")  # each language may have its own model


def doctor(pipeline: PipelineOption = None) -> None:
    """Check the settings, the models and the servers, and say how to mend each fault."""
    from werdykt.settings import Settings

    try:
        settings = Settings.read(pipeline=pipeline)
    except WerdyktError as fault:
        _report("FAULT", "settings", str(fault))
        raise typer.Exit(1) from None
    _report("ok", "settings", f"the {settings.pipeline} pipeline")
    passed = [_passes(part, check, settings) for part, check in _CHECKS.items()]
    if not all(passed):
        raise typer.Exit(1)


def _passes(part: str, check: Callable[["Settings"], str], settings: "Settings") -> bool:
    try:
        _report("ok", part, check(settings))
    except WerdyktError as fault:
        _report("FAULT", part, str(fault))
        return False
    return True


def _report(state: str, part: str, finding: str) -> None:
    mark = typer.style(f"{state:5}", fg="green" if state == "ok" else "red")
    typer.echo(f"{mark}  {part:8}  {printable(finding)}")


def _screen(settings: "Settings") -> str:
    from werdykt.pipelines.presets import load_screen
    from werdykt.text.passage import Passage

    try:
        screen, _ = load_screen(settings)
        readings = screen.read([Passage.of(text) for text in _SAMPLES])
    except WerdyktError:
        raise
    except Exception as error:  # each runtime has its own for a damaged file
        raise WerdyktError(
            f"The model does not run ({error}). Check WERDYKT_SCREEN, or install Werdykt again."
        ) from error
    return " and ".join(dict.fromkeys(reading.model for reading in readings))


def _reader(settings: "Settings") -> str:
    from werdykt.pipelines.screens.builtin import BuiltinScreen
    from werdykt.pipelines.screens.second_reader import SecondReader
    from werdykt.text.passage import Passage

    if settings.second_reader == "off":
        return "off"
    passages = [Passage.of(_SAMPLES[0])]
    try:
        (reading,) = SecondReader().reread(passages, BuiltinScreen().read(passages))
    except Exception as error:  # as for the screen
        raise WerdyktError(
            f"The second reader does not run ({error}). It needs 100 MB in the folder for "
            "temporary files. Install Werdykt again, or set WERDYKT_SECOND_READER=off."
        ) from error
    return f"{reading.second_reader}, for {settings.second_reader}"


def _judge(settings: "Settings") -> str:
    from werdykt.pipelines.judges import JudgeError
    from werdykt.pipelines.presets import JUDGES, describe_judge, judge_name, language_model

    if judge_name(settings) not in JUDGES:
        return "none"
    try:
        language_model(settings).check()
    except JudgeError as error:
        raise WerdyktError(str(error)) from None
    return describe_judge(settings)


def _home(settings: "Settings") -> str:
    try:
        settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        TemporaryFile(dir=settings.home).close()
    except OSError as error:
        raise WerdyktError(
            f"Cannot write in {settings.home}: {error.strerror}. Set WERDYKT_HOME to a folder "
            "of your own."
        ) from None
    return str(settings.home)


def _database(settings: "Settings") -> str:
    from werdykt.store import health
    from werdykt.store.database import Database

    with closing(Database.open(settings)) as database:
        health.check_pages(database, thoroughly=True)
        health.check_writing(database, thoroughly=True)
        health.check_scrubbed(database)
    return str(database.file or "PostgreSQL")


def _broker(settings: "Settings") -> str:
    from werdykt.moderation.readiness import check_broker

    if settings.broker_url is None:
        return "none"
    check_broker(settings.broker_url, timeout=3)
    return "Redis"


_CHECKS = {
    "screen": _screen,
    "reader": _reader,
    "judge": _judge,
    "home": _home,
    "database": _database,
    "broker": _broker,
}
