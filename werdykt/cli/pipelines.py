"""A pipeline for a command that runs without the server."""

from dataclasses import replace

from werdykt.cli.terminal import err
from werdykt.pipelines.cascade import Pipeline, assemble
from werdykt.pipelines.judges.spending import Ledger
from werdykt.pipelines.presets import batch_judge, judge_name
from werdykt.settings import Settings


def command_line_pipeline(settings: Settings, *, batch: bool = False) -> Pipeline:
    ledger = _shared_ledger(settings) if judge_name(settings) in ("gemini", "openai") else None
    if batch:
        judge = batch_judge(settings, ledger, _report_jobs, all_or_nothing=True)
        return replace(assemble(settings, ledger), judge=judge)
    return assemble(settings, ledger)


def _shared_ledger(settings: Settings) -> Ledger:
    """The server's own, so that the daily cap holds across runs. It keeps only sums of money."""
    from werdykt.store.database import Database
    from werdykt.store.spending import StoredLedger

    return StoredLedger(Database.open(settings))


def _report_jobs(finished: int, total: int) -> None:
    hint = "" if finished == total else " You may stop, and run the same command later."
    err.print(f"Google has finished {finished} of {total} jobs.{hint}")
