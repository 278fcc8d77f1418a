"""Fine-tuning, with checkpoints. A run that is resumed ends as an unbroken one would."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from random import Random

import torch
from tokenizers import Tokenizer
from transformers import BertModel, get_linear_schedule_with_warmup, logging

from werdykt.errors import WerdyktError
from werdykt.learning.batches import batches
from werdykt.learning.corpus import Corpus
from werdykt.learning.mix import Mix
from werdykt.learning.network import Network
from werdykt.learning.recipe import Recipe
from werdykt.learning.vocabulary import prune_vocabulary
from werdykt.pipelines.screens.tokens import PADDING

OnStep = Callable[[int, int, float], None]  # steps done, steps in all, the last loss
_STEPS_A_CHECKPOINT = 200


def fit(
    corpus: Corpus, recipe: Recipe, checkpoint: Path, on_step: OnStep
) -> tuple[Network, Tokenizer]:
    random, mix = Random(recipe.seed), Mix(corpus)
    epochs = [mix.epoch(random, recipe.share) for _ in range(recipe.epochs)]
    network, tokenizer = _start(recipe, [row.text for rows in epochs for row in rows])
    steps = [batch for rows in epochs for batch in batches(rows, tokenizer, recipe.batch, random)]

    optimiser = _optimiser(network, recipe)
    schedule = get_linear_schedule_with_warmup(optimiser, len(steps) // 20, len(steps))
    parts = {"network": network, "optimiser": optimiser, "schedule": schedule}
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
    for step in range(schedule.last_epoch, len(steps)):
        torch.manual_seed(recipe.seed + step)
        with torch.autocast("cpu", torch.bfloat16, enabled=_has_fast_bfloat16()):
            loss = network.loss(steps[step])
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
        optimiser.step()
        schedule.step()
        optimiser.zero_grad()
        if (step + 1) % _STEPS_A_CHECKPOINT == 0 or step + 1 == len(steps):
            state = {name: part.state_dict() for name, part in parts.items()}
            torch.save(state | {"identity": identity}, unfinished := checkpoint.with_suffix(".tmp"))
            unfinished.replace(checkpoint)
        on_step(step + 1, len(steps), loss.item())
    return network.eval(), tokenizer


def _start(recipe: Recipe, texts: list[str]) -> tuple[Network, Tokenizer]:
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
    tokenizer, vectors = prune_vocabulary(base, vectors, texts, recipe.vocabulary)
    encoder.set_input_embeddings(torch.nn.Embedding.from_pretrained(vectors, False, PADDING))
    return Network(encoder), tokenizer


def _optimiser(network: Network, recipe: Recipe) -> torch.optim.Optimizer:
    groups: dict[float, list[torch.nn.Parameter]] = {}
    for name, parameter in network.named_parameters():
        if "word_embeddings" in name:
            rate = recipe.embedding_rate
        else:
            rate = recipe.layer_rate if name.startswith("encoder") else recipe.head_rate
        groups.setdefault(rate, []).append(parameter)
    return torch.optim.AdamW(
        [{"params": parameters, "lr": rate} for rate, parameters in groups.items()], fused=True
    )


def _has_fast_bfloat16() -> bool:
    """With hardware for it training is over twice as fast; without, far slower."""
    capabilities = torch.cpu.get_capabilities()
    return any(capabilities.get(name) for name in ("avx512_bf16", "amx_bf16"))
