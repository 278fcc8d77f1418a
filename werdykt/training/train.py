"""From labelled data to a folder that `WERDYKT_SCREEN` can name."""

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from random import Random

import torch
from tokenizers import Tokenizer
from transformers import BertModel, logging

from werdykt.errors import WerdyktError
from werdykt.pipelines.screens.calibration import CALIBRATION
from werdykt.pipelines.screens.encoder import GRAPH, Encoder
from werdykt.pipelines.screens.tokens import PADDING, Tokeniser
from werdykt.pipelines.uncertainty import ASSURANCE
from werdykt.training.batches import batches
from werdykt.training.calibrate import calibrate
from werdykt.training.corpus import Corpus
from werdykt.training.descent import Descent
from werdykt.training.export import export
from werdykt.training.mix import Mix
from werdykt.training.network import Network
from werdykt.training.recipe import Recipe
from werdykt.training.vocabulary import prune_vocabulary
from werdykt.training.written import read_words

OnStep = Callable[[int, int, float], None]  # steps done, steps in all, the last loss
_STEPS_A_CHECKPOINT = 200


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


def fit(
    corpus: Corpus, recipe: Recipe, checkpoint: Path, on_step: OnStep
) -> tuple[Network, Tokeniser]:
    """Fine-tune, with checkpoints. A run that is resumed ends as an unbroken one would."""
    random, mix = Random(recipe.seed), Mix(corpus)
    epochs = [mix.epoch(random, recipe.share) for _ in range(recipe.epochs)]
    network, tokeniser = _start(recipe, [row.text for rows in epochs for row in rows])
    steps = [batch for rows in epochs for batch in batches(rows, tokeniser, recipe.batch, random)]

    base = {name: weight.detach().clone() for name, weight in network.inherited()}
    descent = Descent(network, recipe, len(steps))
    parts: dict[str, Network | Descent] = {"network": network, "descent": descent}
    identity = asdict(recipe) | {"data": sum(int(batch.ids.sum()) for batch in steps)}
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        if saved["identity"] != identity:
            raise WerdyktError(
                f"{checkpoint} comes from a run with other options or data. "
                "Repeat those, or choose another --out folder."
            )
        for name, part in parts.items():
            part.load_state_dict(saved[name])

    network.train()
    for step in range(descent.steps_done, len(steps)):
        torch.manual_seed(recipe.seed + step)
        with torch.autocast("cpu", torch.bfloat16, enabled=_has_fast_bfloat16()):
            loss = network.loss(steps[step])
        descent.step(loss)
        if (step + 1) % _STEPS_A_CHECKPOINT == 0 or step + 1 == len(steps):
            state = {name: part.state_dict() for name, part in parts.items()}
            torch.save(state | {"identity": identity}, unfinished := checkpoint.with_suffix(".tmp"))
            unfinished.replace(checkpoint)
        on_step(step + 1, len(steps), loss.item())
    _fall_back(network, base, recipe.kept)
    return network.eval(), tokeniser


def _start(recipe: Recipe, texts: list[str]) -> tuple[Network, Tokeniser]:
    """The base model with our vocabulary and new heads."""
    torch.manual_seed(recipe.seed)
    logging.set_verbosity_error()  # it lists the layers that we leave out on purpose
    logging.disable_progress_bar()
    try:
        encoder = BertModel.from_pretrained(
            recipe.base,
            add_pooling_layer=False,
            num_hidden_layers=recipe.layers,
            hidden_dropout_prob=recipe.dropout,
            attention_probs_dropout_prob=0.0,  # it would rule out the fast attention kernel
        )
        base = Tokenizer.from_pretrained(recipe.base)
    except OSError as error:
        raise WerdyktError(
            f"Could not fetch {recipe.base} from Hugging Face. Check the connection and try again."
        ) from error
    vectors = encoder.embeddings.word_embeddings.weight.detach()
    pieces, vectors = prune_vocabulary(base, vectors, texts, recipe.vocabulary)
    table = torch.nn.Embedding.from_pretrained(vectors, False, PADDING, sparse=True)
    encoder.set_input_embeddings(table)
    return Network(encoder, recipe.skimming, recipe.closely_read), Tokeniser(pieces, read_words())


def _fall_back(network: Network, base: dict[str, torch.Tensor], kept: float) -> None:
    """Part of the way back to the base model, which undoes more memorising than learning.

    Wortsman et al. (2022) call this WiSE-FT.
    """
    for name, weight in network.inherited():
        weight.data.lerp_(base[name], 1 - kept)


def _has_fast_bfloat16() -> bool:
    """With hardware for it training is over twice as fast; without, far slower."""
    capabilities = torch.cpu.get_capabilities()
    return any(capabilities.get(name) for name in ("avx512_bf16", "amx_bf16"))
