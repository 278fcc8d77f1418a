"""`werdykt import`"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.table import Table

from werdykt.cli.accounts import open_database
from werdykt.cli.options import ColumnOption, PipelineOption
from werdykt.cli.terminal import out, printable, progress
from werdykt.errors import WerdyktError

if TYPE_CHECKING:
    from werdykt.records import Hindsight, Import, Threshold

_MEANINGS = {
    "publish": "published by a person",
    "reject": "rejected by a person",
    "spam": "spam, which is not learned as toxicity",
    "skip": "undecided, so left out",
    None: "not understood, so left out; see --status",
}
_DECIDED = {"publish": "published", "reject": "rejected", "spam": "marked as spam"}


def import_file(
    file: Annotated[
        Path | None, typer.Argument(help="Any file that `werdykt analyze` reads.")
    ] = None,
    site: Annotated[str, typer.Option(help="The site whose past it is.")] = "default",
    column: ColumnOption = None,
    status_column: Annotated[
        str | None, typer.Option(help="The file's column with the decisions.")
    ] = None,
    status: Annotated[
        list[str] | None,
        typer.Option(
            metavar="VALUE=MEANING", help="A meaning is publish, reject, spam or skip. Repeat it."
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only show how the statuses are read.")
    ] = False,
    undo: Annotated[
        bool,
        typer.Option("--undo", help="Remove all that was imported to the site, to start over."),
    ] = False,
    pipeline: PipelineOption = None,
) -> None:
    """Store past comments with their decisions, as history. Run it again to resume."""
    from werdykt.jobs.imports import Source, run_here
    from werdykt.moderation.backend import Backend
    from werdykt.moderation.past import take_back
    from werdykt.settings import Settings

    if undo and not (file or dry_run):
        if not (removed := take_back(open_database(), site)):
            raise WerdyktError(f"The site {site} has no import to take back. Check --site.")
        _say(f"Imported comments removed from {site}: {removed:,}.")
        return
    if undo or not file:
        raise WerdyktError("Give either a file to import, or --undo alone with its --site.")
    if hasattr(os, "nice"):
        os.nice(19)  # a server beside it comes first
    with Source(file, file.name, site, column, status_column, status or ()).opened() as past:
        table = past.table
        _say(f'Comments are in "{table.column}", such as: {table.sample}')
        for what, count in table.skipped.items():
            _say(f"Left out: {what} ({count:,})")
        _show_origins(past.plan)
        _show_statuses(past.plan)
        if dry_run:
            return
        backend = Backend.open(Settings.read(pipeline=pipeline, judge="none"))
        with progress() as bar:
            task = bar.add_task("Importing", total=past.total)
            done = run_here(backend, past, "import", lambda rows: bar.advance(task, rows))
    _say(
        f"\nAdded to the site {site}: {done.added:,}. Stored already: {done.known:,}. "
        f"Empty or unreadable: {done.failed:,}."
    )
    if done.differing:
        _say(
            f"Stored with another decision, which stands: {done.differing:,}. If the first import "
            f"misread them, run this and import again: werdykt import --undo --site {site}"
        )
    if done.hindsight and done.hindsight.actions:
        _show_hindsight(done.hindsight)
        _say("\nTo learn from these decisions, run: werdykt learn")


def _say(text: str) -> None:
    typer.echo(printable(text))


def _show_origins(plan: "Import") -> None:
    for what, column, name in (
        ("The site's ids", plan.ref_column, "ref"),
        ("Authors", plan.author_column, "author"),
        ("Dates", plan.date_column, "created_at"),
    ):
        missing = f'were not found. If a column has them, name it "{name}".'
        _say(f'{what} are in "{column}".' if column else f"{what} {missing}")
    if plan.date_column and plan.undated:
        _say(f"Dates missing or not understood: {plan.undated:,}. Write them like 2025-12-31.")


def _show_statuses(plan: "Import") -> None:
    table = Table(printable(plan.status_column), "Rows", "Read as", box=None)
    for each in plan.statuses:
        table.add_row(
            printable(each.status) or "(empty)", f"{each.rows:,}", _MEANINGS[each.meaning]
        )
    out.print(table)


def _show_hindsight(found: "Hindsight") -> None:
    _say("\nWhat the present policy would have done:")
    table = Table("People", "Comments", "Publish", "Hold", "Reject", box=None)
    for decided, counts in found.actions.items():
        total = sum(counts.values())
        shares = (counts.get(action, 0) / total for action in ("publish", "hold", "reject"))
        table.add_row(_DECIDED[decided], f"{total:,}", *(f"{share:.1%}" for share in shares))
    out.print(table)
    if not (found.present and found.suggested):
        _say("\nTo suggest a threshold takes 20 published comments and 20 rejected ones.")
    elif found.suggested == found.present:
        _say(f"\nThe present threshold suits this past: {_described(found.present)}")
    else:
        _say(f"\nThe present threshold: {_described(found.present)}")
        _say(f"One that suits this past: {_described(found.suggested)}")
        _say("Change it on the Policy page, or have Werdykt learn how strict you are.")


def _described(threshold: "Threshold") -> str:
    return (
        f"hold_from {threshold.hold_from:.2f} holds {threshold.caught:.0%} of the rejected "
        f"comments and {threshold.wrongly_held:.1%} of the published ones."
    )
