"""The built-in model as it is trained: one encoder, a head for each question.

It reads as a busy moderator does. The lowest layers skim every token; the rest read closely only
the few around the most suspect words. So a short comment gets the full depth, and a long one
costs far less than it would.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import torch
from torch import nn
from torch.nn.functional import binary_cross_entropy_with_logits, conv1d

from werdykt.pipelines.screens.kinds import Kind
from werdykt.pipelines.screens.tokens import PADDING, UNKNOWN
from werdykt.training.batches import Batch
from werdykt.training.recipe import Recipe
from werdykt.training.row import HEADS

REACH = 8  # a suspect token draws in so many neighbours on each side, the nearest most
PULL = 0.7 ** torch.arange(-REACH, REACH + 1).abs().view(1, 1, -1)
_WEIGHTIER = ("identity_attack", "disagreement", "irony", "threat", "self_harm", "spam")
_LOSS_WEIGHTS = torch.tensor([1.0, *(0.5 if head in _WEIGHTIER else 0.3 for head in HEADS[1:])])
_SPAN_WEIGHT = 3.0


class Answers(NamedTuple):
    """Logits: one for each head, and for each token whether it is part of a toxic span."""

    heads: torch.Tensor
    spans: torch.Tensor
    suspicion: torch.Tensor  # the spans as they looked after skimming


class Network(nn.Module):
    def __init__(self, encoder: Any, recipe: Recipe) -> None:
        super().__init__()
        width, skimming = encoder.config.hidden_size, recipe.skimming
        self.attention_heads = encoder.config.num_attention_heads
        self.embeddings = _without_token_types(encoder.embeddings)
        self.kinds = nn.Embedding.from_pretrained(torch.zeros(len(Kind), width), False, Kind.PLAIN)
        self.skimming = nn.ModuleList(encoder.encoder.layer[:skimming])
        self.suspicion = nn.Linear(width, 1)
        self.closely_read = recipe.closely_read
        # With adapters the skimming layers stay as they are, and could not learn what kinds mean.
        self.late_kinds = recipe.adapter_rank > 0
        self.reading = nn.ModuleList(encoder.encoder.layer[skimming:])
        self.focus = nn.Linear(width, 1)
        self.heads = nn.Linear(2 * width, len(HEADS))
        self.spans = nn.Linear(width, 1)

    def forward(self, ids: torch.Tensor, kinds: torch.Tensor) -> Answers:
        early, late = (0, self.kinds(kinds)) if self.late_kinds else (self.kinds(kinds), 0)
        embedded = self.embeddings(inputs_embeds=self.embeddings.word_embeddings(ids) + early)
        skimmed = _through(self.skimming, embedded, ids != PADDING) + late
        suspicion = self.suspicion(skimmed).squeeze(-1).float()

        chosen = self._choose(ids, suspicion.detach())
        real = ids.gather(1, chosen) != PADDING
        states = _through(self.reading, skimmed.take_along_dim(chosen[..., None], 1), real).float()

        # The mean carries the tone of the whole; the focus keeps one word from drowning in it.
        even = real / real.sum(dim=1, keepdim=True)
        focused = self.focus(states).squeeze(-1).masked_fill(~real, -torch.inf).softmax(dim=1)
        pooled = torch.stack([even, focused.float()], dim=1) @ states
        spans = suspicion.scatter(1, chosen, self.spans(states).squeeze(-1).float())
        return Answers(self.heads(pooled.flatten(1)), spans, suspicion)

    def loss(self, batch: Batch) -> torch.Tensor:
        heads, spans, suspicion = self(batch.ids, batch.kinds)
        by_head = _errors(heads, batch.targets).mean(dim=0)
        by_token = _errors(spans, batch.marks) + _errors(suspicion, batch.marks) / 2
        tokens = (batch.ids != PADDING).sum()
        return (by_head * _LOSS_WEIGHTS).sum() + _SPAN_WEIGHT * by_token.sum() / tokens

    def inherited(self) -> list[tuple[str, nn.Parameter]]:
        """The weights of the encoder, as opposed to our own heads."""
        parts = ("embeddings", "skimming", "reading")
        return [named for named in self.named_parameters() if named[0].startswith(parts)]

    def _choose(self, ids: torch.Tensor, suspicion: torch.Tensor) -> torch.Tensor:
        """The places to read closely. The start and the end always are: attention rests on them."""
        own = suspicion.sigmoid() * (ids >= UNKNOWN)
        pull = conv1d(own[:, None], PULL, padding=REACH)[:, 0]
        pull = pull.masked_fill(ids < UNKNOWN, torch.inf).masked_fill(ids == PADDING, -1)
        return pull.topk(min(self.closely_read, ids.shape[1])).indices


def _without_token_types(embeddings: Any) -> Any:
    """Every token is of the first type, so its vector can join those of the places."""
    types = embeddings.token_type_embeddings.weight.requires_grad_(False)
    embeddings.position_embeddings.weight.data += types[0]
    types.zero_()
    return embeddings


def _through(layers: Iterable[nn.Module], states: torch.Tensor, real: torch.Tensor) -> torch.Tensor:
    for layer in layers:
        states = layer(states, real[:, None, None, :])
    return states


def _errors(logits: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    """Cross-entropy, and zero where there is no label."""
    errors = binary_cross_entropy_with_logits(
        logits.float(), targets.nan_to_num(), reduction="none"
    )
    return errors * ~targets.isnan()
