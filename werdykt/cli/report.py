"""An evaluation's report as a person reads it in a terminal, or as a program does."""

from pathlib import Path

import rich.table
import typer
from rich import box
from rich.text import Text

from werdykt.cli.terminal import err, out, printable
from werdykt.evalset.report import Report
from werdykt.evalset.views import wording
from werdykt.evalset.views.page import html_page
from werdykt.evalset.views.tables import Table, tables
from werdykt.evalset.voice import ENGLISH

_TO_RESUME = "The same command again asks only about those."


def present(report: Report, *, as_json: bool, html: Path | None) -> None:
    if html:  # first, or a pipe that closes early would lose it
        html.write_text(html_page(report), encoding="utf-8")
        err.print(f"Wrote {html}")
    if as_json:
        typer.echo(report.model_dump_json(indent=2, ensure_ascii=True))
    else:
        _show(report)
    for warning in wording.warnings(report, ENGLISH, to_resume=_TO_RESUME):
        err.print(f"Warning: {warning}")
    if report.judge and report.judge.cost_usd is not None:
        err.print(f"The judge's answers cost about ${report.judge.cost_usd:.4f}.")


def _show(report: Report) -> None:
    """The findings come last, where the eye lands once the tables have scrolled by."""
    out.print(Text(printable(f"{report.dataset}: {wording.models(report, ENGLISH)}"), "bold"))
    for chapter, its_tables in tables(report, ENGLISH).items():
        out.line()
        out.rule(Text(chapter, "bold"), align="left")
        for table in its_tables:
            out.print(Text(f"\n{table.title}", "bold"), _grid(table), Text(table.note, "dim"))
    out.line()
    out.rule(Text("In short", "bold"), align="left")
    for sentence in filter(None, (report.note, *wording.findings(report, ENGLISH))):
        out.print(printable(sentence))


def _grid(table: Table) -> rich.table.Table:
    grid = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for place, name in enumerate(table.header):
        grid.add_column(name, justify="left" if place < table.names else "right", overflow="fold")
    for row in table.rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    return grid
