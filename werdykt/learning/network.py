"""The built-in model as it is trained: one encoder, a head for each question."""

import torch
from torch import nn
from torch.nn.functional import binary_cross_entropy_with_logits
from transformers import BertModel

from werdykt.learning.batches import Batch
from werdykt.pipelines.screens.tokens import HEADS, PADDING

_LOSS_WEIGHTS = torch.tensor([{"toxicity": 1.0, "disagreement": 0.5}.get(h, 0.3) for h in HEADS])
_SPAN_WEIGHT = 3.0


class Network(nn.Module):
    def __init__(self, encoder: BertModel) -> None:
        super().__init__()
        width = encoder.config.hidden_size
        self.encoder = encoder
        self.focus = nn.Linear(width, 1)
        self.heads = nn.Linear(2 * width, len(HEADS))
        self.spans = nn.Linear(width, 1)

    def forward(self, ids: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """A logit for each head, and one for each token being part of a toxic span."""
        real = ids != PADDING
        states = self.encoder(input_ids=ids, attention_mask=real).last_hidden_state.float()
        # The mean carries the tone of the whole; the focus keeps one word from drowning in it.
        even = real / real.sum(dim=1, keepdim=True)
        focused = self.focus(states).squeeze(-1).masked_fill(~real, -torch.inf).softmax(dim=1)
        pooled = torch.stack([even, focused.float()], dim=1) @ states
        return self.heads(pooled.flatten(1)), self.spans(states).squeeze(-1)

    def loss(self, batch: Batch) -> torch.Tensor:
        heads, spans = self(batch.ids)
        by_head = _errors(heads, batch.targets).mean(dim=0)
        by_token = _errors(spans, batch.marks).sum() / (batch.ids != PADDING).sum()
        return (by_head * _LOSS_WEIGHTS).sum() + _SPAN_WEIGHT * by_token


def _errors(logits: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    """Cross-entropy, and zero where there is no label."""
    errors = binary_cross_entropy_with_logits(
        logits.float(), targets.nan_to_num(), reduction="none"
    )
    return errors * ~targets.isnan()
