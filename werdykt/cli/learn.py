"""`werdykt learn`"""

from typing import Annotated, Literal

import typer

from werdykt.cli.options import PipelineOption

_OUTCOMES = {
    "promoted": "is now in force",
    "not_better": "was set aside: it is no better on the decisions held back",
    "fails_guard": "was set aside: it is worse on the guard set",
}


def learn(
    pipeline: PipelineOption = None,
    classifier: Literal["logistic", "svm"] = "logistic",
    rollback: Annotated[
        bool, typer.Option("--rollback", help="Go back to the model before this one.")
    ] = False,
    recalibrate: Annotated[
        bool, typer.Option("--recalibrate", help="Base the guarantees on the audit sample.")
    ] = False,
) -> None:
    """Fit a site model on the moderators' decisions, and use it if it is better."""
    from werdykt.moderation import calibration, models
    from werdykt.moderation.backend import Backend
    from werdykt.settings import Settings

    backend = Backend.open(Settings.read(pipeline=pipeline))
    if rollback:
        active = [
            f"site model {model.version}" for model in models.roll_back(backend) if model.active
        ]
        typer.echo(f"In force: {active[0] if active else 'the screen alone'}.")
    elif recalibrate:
        typer.echo(f"Calibration in force: {calibration.recalibrate(backend).name}.")
    else:
        model = models.learn(backend, "command line", classifier)
        typer.echo(f"Site model {model.version} {_OUTCOMES[model.outcome]}.")
        for name, value in model.figures.items():
            typer.echo(f"{name}: {value:.4g}")
