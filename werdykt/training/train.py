"""From labelled data to a model's folder."""

import json
import logging
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from random import Random

import torch
import transformers
from tokenizers import Tokenizer

from werdykt.errors import WerdyktError
from werdykt.pipelines.screens.calibration import CALIBRATION
from werdykt.pipelines.screens.encoder import GRAPH, Encoder, graph_in
from werdykt.pipelines.screens.tokens import PADDING, PIECES, Tokeniser
from werdykt.pipelines.uncertainty import ASSURANCE
from werdykt.text.passage import Passage
from werdykt.training import adapters
from werdykt.training.batches import Batch, batches
from werdykt.training.calibrate import calibrate
from werdykt.training.corpus import Corpus
from werdykt.training.descent import Descent
from werdykt.training.estimators import write_estimators
from werdykt.training.export import export, restore
from werdykt.training.mix import Mix
from werdykt.training.network import Network
from werdykt.training.recipe import Recipe
from werdykt.training.row import Row
from werdykt.training.teachers import taught
from werdykt.training.validation import BY_PEOPLE
from werdykt.training.vocabulary import prune_vocabulary
from werdykt.training.written import read_words

OnStep = Callable[[int, int, float], None]  # steps done, steps in all, the last loss
_STEPS_A_CHECKPOINT = 200
_SAMPLED = 40  # rows of each language, to guide coarse rounding
_TEXTS_A_SOURCE = 6000  # that choose the vocabulary

log = logging.getLogger(__name__)


def train(
    corpus: Corpus,
    recipe: Recipe,
    out: Path,
    on_step: OnStep,
    start: Path | None = None,
    teachers: Sequence[Path] = (),
) -> dict[str, float]:
    """Train, or resume, into `out/model`. Returns the figures on the validation rows."""
    folder = out / "model"
    folder.mkdir(parents=True, exist_ok=True)
    network, tokeniser = fit(corpus, recipe, out / "checkpoint.pt", on_step, start, teachers)
    tokeniser.save(folder)
    rows = [row for source in BY_PEOPLE.values() for row in corpus.training[source][:_SAMPLED]]
    sample = [tokeniser(Passage.of(row.text, row.language)) for row in rows]
    export(network, folder, recipe.coarseness, sample)
    return _calibrate(folder, corpus, recipe)


def _calibrate(folder: Path, corpus: Corpus, recipe: Recipe) -> dict[str, float]:
    """On the int8 graph and not the network, since the graph is what users run."""
    encoder, share = Encoder(folder), min(1, 10 * recipe.share)
    calibration, assurance, figures = calibrate(encoder, corpus, share)
    write_estimators(encoder, corpus, folder, share)
    (folder / CALIBRATION).write_text(calibration.model_dump_json() + "\n")
    (folder / ASSURANCE).write_text(assurance.model_dump_json() + "\n")
    record = {"recipe": recipe.model_dump(), "validation": figures}
    (folder / "training.json").write_text(json.dumps(record, indent=2) + "\n")
    return figures


def fit(
    corpus: Corpus,
    recipe: Recipe,
    checkpoint: Path,
    on_step: OnStep,
    start: Path | None = None,
    teachers: Sequence[Path] = (),
) -> tuple[Network, Tokeniser]:
    """Fine-tune the base model, or the model in `start`."""
    for folder in filter(None, (start, *teachers)):
        if not graph_in(folder).is_file():
            raise WerdyktError(f"{folder} holds no model. Name the folder that has {GRAPH} in it.")
    if recipe.blended and not teachers:
        raise WerdyktError(
            "The recipe blends the result with an earlier model. Name its folder with --teacher."
        )
    random, mix = Random(recipe.seed), Mix(corpus, recipe)
    if lacking := mix.lacking():
        log.warning("Training without %s, of which the data has no rows", ", ".join(lacking))
    epochs = [_epoch(mix, recipe, teachers, random) for _ in range(recipe.epochs)]
    network, tokeniser = _network(recipe, corpus, start)
    steps = [batch for rows in epochs for batch in batches(rows, tokeniser, recipe.batch, random)]

    if recipe.adapter_rank:
        for _, weight in network.inherited():
            weight.requires_grad_(False)
        adapters.attach(network.reading, recipe.adapter_rank)
    before = {name: w.detach().clone() for name, w in network.inherited() if w.requires_grad}
    _descend(network, recipe, steps, checkpoint, on_step)
    # Part of the way back undoes more memorising than learning (WiSE-FT; Wortsman et al., 2022).
    _move_towards(network, before, 1 - recipe.kept)
    adapters.merge(network.reading)
    if recipe.blended:
        forebear, _ = _network(recipe, corpus, teachers[0])
        _move_towards(network, dict(forebear.named_parameters()), recipe.blended)
    return network.eval(), tokeniser


def _move_towards(network: Network, weights: Mapping[str, torch.Tensor], share: float) -> None:
    for name, weight in weights.items():
        network.get_parameter(name).data.lerp_(weight, share)


def _epoch(mix: Mix, recipe: Recipe, teachers: Sequence[Path], random: Random) -> list[Row]:
    drawn = list(mix.epoch(random))
    asked = [row for part, row in drawn if teachers and part in recipe.taught]
    rest = [row for part, row in drawn if not (teachers and part in recipe.taught)]
    rows = rest + taught(asked, teachers)
    return random.sample(rows, len(rows)) if asked else rows


def _descend(
    network: Network, recipe: Recipe, steps: list[Batch], checkpoint: Path, on_step: OnStep
) -> None:
    """With checkpoints. A run that is resumed ends as an unbroken one would."""
    descent = Descent(network, recipe, len(steps))
    parts: dict[str, Network | Descent] = {"network": network, "descent": descent}
    identity = recipe.model_dump() | {"data": sum(int(batch.ids.sum()) for batch in steps)}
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


def _network(recipe: Recipe, corpus: Corpus, start: Path | None) -> tuple[Network, Tokeniser]:
    """The base model with our vocabulary and new heads, or else as `start` holds it."""
    torch.manual_seed(recipe.seed)
    transformers.logging.set_verbosity_error()  # it lists the layers that we leave out on purpose
    transformers.logging.disable_progress_bar()
    try:
        encoder = transformers.AutoModel.from_pretrained(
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
    if start:
        pieces = Tokenizer.from_file(str(start / PIECES))
        vectors = torch.zeros(pieces.get_vocab_size(), vectors.shape[1])
    else:
        texts = [row.text for rows in corpus.training.values() for row in _some(rows, recipe)]
        pieces, vectors = prune_vocabulary(base, vectors, texts, recipe.vocabulary, recipe.as_typed)
    table = torch.nn.Embedding.from_pretrained(vectors, False, PADDING, sparse=True)
    encoder.set_input_embeddings(table)
    network = Network(encoder, recipe)
    if start:
        restore(network, start)
    return network, Tokeniser(pieces, read_words())


def _some(rows: list[Row], recipe: Recipe) -> list[Row]:
    """Polish is scarce, so all of it has a say in the vocabulary."""
    polish = bool(rows) and rows[0].language == "pl"
    count = len(rows) if polish else min(len(rows), _TEXTS_A_SOURCE)
    return Random(recipe.seed).sample(rows, int(count * recipe.share))


def _has_fast_bfloat16() -> bool:
    """With hardware for it training is over twice as fast; without, far slower."""
    capabilities = torch.cpu.get_capabilities()
    return any(capabilities.get(name) for name in ("avx512_bf16", "amx_bf16"))
