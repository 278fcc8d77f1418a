"""`werdykt learn`"""

import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from werdykt.cli.options import ColumnOption, PipelineOption
from werdykt.cli.terminal import following, printable
from werdykt.errors import WerdyktError

if TYPE_CHECKING:
    from werdykt.moderation.backend import Backend
    from werdykt.moderation.teacher import Plan
    from werdykt.records import ModelVersion, Teaching

_BY = "command line"
_POOL_FOR_EACH = 10  # a file's comments are scored, to pick each one from
_OUTCOMES = {
    "promoted": "is now in force: its scores agree better with decisions that it had not seen",
    "not_better": "was set aside: it is not clearly better on decisions that it had not seen",
    "fails_guard": "was set aside: it gets plain examples wrong, such as mentions of an identity",
}


def learn(
    pipeline: PipelineOption = None,
    classifier: Literal["logistic", "svm"] = "logistic",
    from_judge: Annotated[
        int | None,
        typer.Option(min=1, max=10_000, metavar="N", help="First have the judge label N comments."),
    ] = None,
    file: Annotated[
        Path | None, typer.Option(help="Pick those from this file, not from the stored comments.")
    ] = None,
    column: ColumnOption = None,
    batch: Annotated[
        bool, typer.Option(help="Use the judge's Batch API if it has one: half the price, slower.")
    ] = True,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask before spending.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only state the cost.")] = False,
    rollback: Annotated[
        bool, typer.Option("--rollback", help="Go back to the model before this one.")
    ] = False,
    restore: Annotated[
        int | None,
        typer.Option(min=0, max=2**31 - 1, metavar="VERSION", help="Put this model back in force."),
    ] = None,
    nightly: Annotated[
        bool | None, typer.Option(help="Have the server learn by itself each night.")
    ] = None,
    forget_judge: Annotated[
        bool, typer.Option("--forget-judge", help="Forget the judge's labels.")
    ] = False,
    recalibrate: Annotated[
        bool, typer.Option("--recalibrate", help="Base the guarantees on the audit sample.")
    ] = False,
) -> None:
    """Learn from moderators' decisions or a judge's labels. The model is used if it is better."""
    from werdykt.jobs.learning import set_nightly
    from werdykt.moderation import calibration, models, teacher
    from werdykt.moderation.backend import Backend
    from werdykt.settings import Settings

    if (file or column or dry_run) and not from_judge:
        raise WerdyktError(
            "--file, --column and --dry-run go with --from-judge N. "
            "To learn from a file of decisions, first run: werdykt import FILE"
        )
    given = from_judge, rollback or recalibrate or None, restore, nightly, forget_judge or None
    if sum(each is not None for each in given) > 1:
        raise WerdyktError("These options do different things. Give one of them at a time.")
    backend = Backend.open(Settings.read(pipeline=pipeline))
    if rollback:
        _show_in_force(models.roll_back(backend))
    elif restore is not None:
        _show_in_force(models.restore(backend, restore))
    elif nightly is not None:
        set_nightly(backend, nightly)
        typer.echo(f"The server will learn {'each night' if nightly else 'only when asked'}.")
    elif forget_judge:
        typer.echo(f"Labels forgotten: {teacher.forget(backend):,}. The model in force stays.")
    elif recalibrate:
        typer.echo(f"Calibration in force: {calibration.recalibrate(backend).name}.")
    else:
        if from_judge:
            _teach(backend, _plan(backend, from_judge, file, column, batch), yes, dry_run)
        if hasattr(os, "nice"):
            os.nice(19)  # a server beside it comes first
        with following("Reading decisions") as on_progress:
            model = models.learn(backend, _BY, classifier, on_progress)
        _show_outcome(model)


def _plan(
    backend: "Backend", count: int, file: Path | None, column: str | None, batch: bool
) -> "Plan":
    from werdykt.cli.streams import say_what_is_read
    from werdykt.files import open_table
    from werdykt.moderation import teacher
    from werdykt.moderation.origins import Origins
    from werdykt.store.judge_labels import Unlabelled, among

    teacher.require_judge(backend)
    if file is None:
        return teacher.plan_from_store(backend, count, None, batch=batch)
    screen_alone = replace(backend.pipeline(), judge=None)
    with open_table(file, column) as table, following("Scoring") as on_progress:
        say_what_is_read(table)
        most = min(table.total, teacher.POOL, _POOL_FOR_EACH * count)
        comments = islice(filter(None, map(Origins.of(table).comment, table)), most)

        def pool() -> Iterator[Unlabelled]:
            done = 0
            while some := list(islice(comments, 100)):
                yield from among(zip(some, screen_alone.analyze(some), strict=True))
                on_progress(done := done + len(some), most)

        return teacher.plan(backend, count, pool(), batch=batch)


def _teach(backend: "Backend", plan: "Plan", yes: bool, dry_run: bool) -> None:
    from werdykt.jobs.learning import refuse_a_second
    from werdykt.moderation import teacher
    from werdykt.store import judge_labels

    _show_cost(plan.teaching)
    if dry_run:
        raise typer.Exit
    if not yes and sys.stdin.isatty():
        typer.confirm("Go on?", abort=True)
    with backend.database.writing() as db:
        refuse_a_second(db, backend)
        judge_labels.add(db, plan.picked)
    if plan.teaching.batch:
        typer.echo("A batch can take up to a day. You may stop, and run the same command later.")
    with following("Asking the judge") as on_progress:
        answers = teacher.ask(backend, on_progress, batch=plan.teaching.batch)
    typer.echo(f"Labelled by the judge: {answers.labelled:,}.")
    if answers.unanswered:
        why = answers.failure or "It read them only in part, or they seem to give it orders."
        typer.echo(printable(f"Left without a label: {answers.unanswered:,}. {why}"))


def _show_cost(teaching: "Teaching") -> None:
    way = " through its Batch API" if teaching.batch else ""
    typer.echo(f"Comments that {teaching.judge} will label{way}: {teaching.comments:,}.")
    if teaching.resumed:
        typer.echo("They are left from a stopped run. A batch that was sent is not paid for again.")
    cost, left = teaching.cost_usd, teaching.left_today_usd
    if cost is None:
        typer.echo("Its price is not known. If it is paid for, set WERDYKT_JUDGE_PRICE.")
    elif cost:
        typer.echo(f"That costs about ${max(cost, 0.01):.2f}. Today's cap leaves ${left:.2f}.")
    else:
        typer.echo("That costs nothing.")
    if cost and cost > left:
        typer.echo("It will stop at the cap. To label them all, raise WERDYKT_DAILY_CAP_USD.")


def _show_in_force(versions: list["ModelVersion"]) -> None:
    active = next((f"site model {m.version}" for m in versions if m.active), "the screen alone")
    typer.echo(f"In force: {active}.")


def _show_outcome(model: "ModelVersion") -> None:
    figures = model.figures

    def change(name: str) -> str:
        return f"{figures[f'{name}_before']:,.0f} -> {figures[f'{name}_after']:,.0f}"

    typer.echo(f"Site model {model.version} {_OUTCOMES[model.outcome]}.")
    of_judge = f", {figures['by_judge']:,.0f} of them the judge's" if figures["by_judge"] else ""
    typer.echo(f"It learned from {figures['decisions']:,.0f} decisions{of_judge}.")
    if not model.active:
        typer.echo(f"Try again after about {figures['more_needed']:,.0f} more decisions or labels.")
        return
    typer.echo(
        f"In 1,000 comments: wrong holds {change('wrong_holds')}, misses {change('misses')}."
    )
    if "spam_mistakes_after" in figures:
        typer.echo(f"Mistakes about spam, among the decisions: {change('spam_mistakes')}.")
    if figures["second_reader_on_all"]:
        typer.echo("It has the second reader read every comment, which is slower.")
