"""`werdykt eval`"""

from pathlib import Path
from typing import Annotated

import typer

from werdykt.cli.options import BatchOption, DataDirOption, PipelineOption, ThresholdOption
from werdykt.cli.terminal import err, progress
from werdykt.errors import WerdyktError

_OWN_FILE = "Your own file"
_OUTPUT = "Output"


def evaluate(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SET|FILE",
            help="A labelled file, or report400, smoke, traffic_pl, civil_comments, banpl_sample, "
            "komentarze, toxic_spans, hatecheck_en, hatecheck_pl, sarcasm, irony_en or irony_pl.",
        ),
    ],
    pipeline: PipelineOption = None,
    threshold: ThresholdOption = None,
    batch: BatchOption = False,
    data_dir: DataDirOption = None,
    prevalence: Annotated[
        float, typer.Option(min=0, max=1, help="The share of your site's comments that are toxic.")
    ] = 0.06,
    per_day: Annotated[int, typer.Option(min=1, help="Your site's comments a day.")] = 20_000,
    against: Annotated[
        Path | None, typer.Option(help="Compare with the --json output of an earlier run.")
    ] = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Also replay the rows as traffic, and learn from it.")
    ] = False,
    column: Annotated[
        str | None,
        typer.Option(help="The column with the comments, or its path.", rich_help_panel=_OWN_FILE),
    ] = None,
    label_column: Annotated[
        str | None, typer.Option(help="The column with the labels.", rich_help_panel=_OWN_FILE)
    ] = None,
    toxic_value: Annotated[
        list[str] | None,
        typer.Option(help="A label that means toxic; may be repeated.", rich_help_panel=_OWN_FILE),
    ] = None,
    baseline_column: Annotated[
        str | None,
        typer.Option(help="The scores of the tool that you use now.", rich_help_panel=_OWN_FILE),
    ] = None,
    baseline_threshold: Annotated[
        float, typer.Option(min=0, max=1, help="Where that tool holds.", rich_help_panel=_OWN_FILE)
    ] = 0.5,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON instead of tables.", rich_help_panel=_OUTPUT)
    ] = False,
    html: Annotated[
        Path | None,
        typer.Option(
            help="Also write a page with charts.", dir_okay=False, rich_help_panel=_OUTPUT
        ),
    ] = None,
    fail_under: Annotated[
        list[str] | None,
        typer.Option(
            help="Exit with 1 under this accuracy, or figure: pl.auc=0.85. May be repeated.",
            rich_help_panel=_OUTPUT,
        ),
    ] = None,
) -> None:
    """Measure a pipeline on labelled comments. The same command again resumes a judge's run."""
    from werdykt.cli.pipelines import command_line_pipeline
    from werdykt.cli.report import present
    from werdykt.cli.simulate import replay, show, with_simulation
    from werdykt.cli.streams import say_what_is_read
    from werdykt.evalset import evaluate as evaluation
    from werdykt.evalset.floors import Floor, shortfalls
    from werdykt.evalset.journal import resumable
    from werdykt.evalset.report import Site
    from werdykt.evalset.sources.catalogue import load_dataset
    from werdykt.evalset.sources.earlier import beside_earlier_run
    from werdykt.evalset.sources.own_file import Columns
    from werdykt.settings import Settings

    floors = [Floor.parse(given) for given in fail_under or ()]
    if html and not html.parent.is_dir():
        raise WerdyktError(f"There is no folder {html.parent}. Make it, or choose another --html.")
    settings = Settings.read(pipeline=pipeline, threshold=threshold, data_dir=data_dir)
    columns = Columns(
        text=column,
        label=label_column,
        toxic_values=tuple(toxic_value or ()),
        baseline=baseline_column,
        baseline_holds_from=baseline_threshold,
    )
    dataset = load_dataset(source, settings, columns, on_read=say_what_is_read)
    if against:
        dataset = beside_earlier_run(dataset, against)

    cascade = command_line_pipeline(settings, batch=batch)
    simulation = replay(dataset, cascade.screen) if simulate else None
    with resumable(cascade, dataset, settings) as cascade, progress() as bar:
        task = bar.add_task("Scoring", total=len(dataset.comments))
        report = evaluation.evaluate(
            dataset,
            cascade,
            site=Site(prevalence=prevalence, per_day=per_day),
            on_progress=lambda done, _total: bar.update(task, completed=done),
            all_at_once=batch,
        )
    present(with_simulation(report, simulation), as_json=as_json, html=html)
    if simulation and not as_json:
        show(simulation)
    if faults := list(shortfalls(report, floors)):
        err.print(f"Failed: {' '.join(faults)}")
        raise typer.Exit(1)
