"""`werdykt train`"""

from pathlib import Path
from typing import Annotated

import typer

from werdykt.cli.options import DataDirOption
from werdykt.cli.terminal import err, following
from werdykt.errors import WerdyktError, needs_extra

_STEPS_A_LINE = 50


def train(
    context: typer.Context,
    out: Annotated[Path, typer.Option(help="For the checkpoint and the model.")] = Path(
        "runs/builtin"
    ),
    data_dir: DataDirOption = None,
    hard_cases: Annotated[
        Path | None,
        typer.Option(help="Your moderators' hard cases, as exported.", exists=True, dir_okay=False),
    ] = None,
    seed: int = 1,
    epochs: Annotated[int, typer.Option(min=1)] = 4,
    layers: Annotated[int, typer.Option(min=1, max=12, help="Fewer are faster.")] = 6,
    share: Annotated[float, typer.Option(min=0.01, max=1, help="Of the data; for trials.")] = 1,
    recipe: Annotated[
        str, typer.Option(help="One of Werdykt's, or a TOML file. It sets the defaults above.")
    ] = "screen",
    start: Annotated[
        Path | None,
        typer.Option(help="A model's folder to go on from.", exists=True, file_okay=False),
    ] = None,
    teacher: Annotated[
        list[Path] | None,
        typer.Option(help="A model's folder to learn from.", exists=True, file_okay=False),
    ] = None,
) -> None:
    """Train a built-in model. The same command again resumes an interrupted run."""
    from werdykt.settings import Settings
    from werdykt.training.corpus import read_corpus
    from werdykt.training.recipe import Recipe

    flags = {"seed": seed, "epochs": epochs, "layers": layers, "share": share}
    chosen = Recipe.read(recipe).but(**{k: v for k, v in flags.items() if _given(context, k)})
    folder = Settings.read(data_dir=data_dir).data_dir
    if folder is None:
        raise WerdyktError(
            "Training needs labelled data. Give --data-dir, or set WERDYKT_DATA_DIR."
        )
    err.print("Preparing the data.")
    corpus = read_corpus(folder, hard_cases)
    with needs_extra("train", "Training"):
        from werdykt.training import train as training

    with following("Training") as on_progress:

        def on_step(done: int, total: int, loss: float) -> None:
            on_progress(done, total)
            if done % _STEPS_A_LINE == 0 or done == total:
                err.print(f"Step {done} of {total}, loss {loss:.3f}")

        figures = training.train(corpus, chosen, out, on_step, start, teacher or ())
    for name, value in figures.items():
        typer.echo(f"{name}: {value}")
    err.print(f"Done. To use the model, set WERDYKT_SCREEN={out / 'model'}")


def _given(context: typer.Context, flag: str) -> bool:
    source = context.get_parameter_source(flag)
    return source is not None and source.name != "DEFAULT"
