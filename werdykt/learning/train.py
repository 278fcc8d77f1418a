"""From labelled data to a folder that `WERDYKT_SCREEN` can name."""

import json
from dataclasses import asdict
from pathlib import Path

from werdykt.learning.calibrate import calibrate
from werdykt.learning.corpus import Corpus
from werdykt.learning.cues import cues
from werdykt.learning.export import export
from werdykt.learning.fit import OnStep, fit
from werdykt.learning.recipe import Recipe
from werdykt.pipelines.screens.calibration import CALIBRATION
from werdykt.pipelines.screens.encoder import GRAPH, TOKENIZER, Encoder
from werdykt.pipelines.screens.second_look import CUES
from werdykt.pipelines.uncertainty import ASSURANCE


def train(corpus: Corpus, recipe: Recipe, out: Path, on_step: OnStep) -> dict[str, float]:
    """Train, or resume, into `out/model`. Returns the figures on the validation rows."""
    folder = out / "model"
    folder.mkdir(parents=True, exist_ok=True)
    network, tokenizer = fit(corpus, recipe, out / "checkpoint.pt", on_step)
    tokenizer.save(str(folder / TOKENIZER), pretty=False)
    export(network, folder / GRAPH)
    (folder / CUES).write_text("\n".join(cues(corpus)) + "\n", "utf-8")
    # On the int8 graph and not the network, since the graph is what users run.
    calibration, assurance, figures = calibrate(Encoder(folder), corpus, min(1, 10 * recipe.share))
    (folder / CALIBRATION).write_text(calibration.model_dump_json() + "\n")
    (folder / ASSURANCE).write_text(assurance.model_dump_json() + "\n")
    record = {"recipe": asdict(recipe), "validation": figures}
    (folder / "training.json").write_text(json.dumps(record, indent=2) + "\n")
    return figures
