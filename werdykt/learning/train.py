"""From labelled data to a folder that `WERDYKT_SCREEN` can name."""

import json
from dataclasses import asdict
from pathlib import Path

from werdykt.learning.calibrate import calibrate
from werdykt.learning.corpus import Corpus
from werdykt.learning.export import export
from werdykt.learning.fit import OnStep, fit
from werdykt.learning.recipe import Recipe
from werdykt.pipelines.screens.calibration import CALIBRATION
from werdykt.pipelines.screens.encoder import GRAPH, Encoder
from werdykt.pipelines.uncertainty import ASSURANCE


def train(corpus: Corpus, recipe: Recipe, out: Path, on_step: OnStep) -> dict[str, float]:
    """Train, or resume, into `out/model`. Returns the figures on the validation rows."""
    folder = out / "model"
    folder.mkdir(parents=True, exist_ok=True)
    network, tokeniser = fit(corpus, recipe, out / "checkpoint.pt", on_step)
    tokeniser.save(folder)
    export(network, folder / GRAPH)
    # On the int8 graph and not the network, since the graph is what users run.
    calibration, assurance, figures = calibrate(Encoder(folder), corpus, min(1, 10 * recipe.share))
    (folder / CALIBRATION).write_text(calibration.model_dump_json() + "\n")
    (folder / ASSURANCE).write_text(assurance.model_dump_json() + "\n")
    record = {"recipe": asdict(recipe), "validation": figures}
    (folder / "training.json").write_text(json.dumps(record, indent=2) + "\n")
    return figures
