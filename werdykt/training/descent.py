"""How the weights move."""

from typing import Any

import torch
from torch.optim.lr_scheduler import LambdaLR

from werdykt.training.network import Network
from werdykt.training.recipe import Recipe

_WARMING = 0.05  # of the steps


class Descent:
    """AdamW, but Adagrad for the pieces' vectors, since it touches only those in the batch."""

    def __init__(self, network: Network, recipe: Recipe, steps: int) -> None:
        pieces = network.embeddings.word_embeddings.weight
        rates = {name: recipe.layer_rate for name, _ in network.inherited()}
        rates["kinds.weight"] = recipe.kind_rate
        groups: dict[float, list[torch.nn.Parameter]] = {}
        for name, parameter in network.named_parameters():
            if parameter.requires_grad and parameter is not pieces:
                groups.setdefault(rates.get(name, recipe.head_rate), []).append(parameter)
        self._dense = [parameter for group in groups.values() for parameter in group]
        self._optimisers = [
            torch.optim.AdamW([{"params": p, "lr": lr} for lr, p in groups.items()], fused=True),
        ]
        if pieces.requires_grad:
            self._optimisers.append(torch.optim.Adagrad([pieces], recipe.embedding_rate))

        def pace(step: int) -> float:
            done = step / steps
            return min(done / _WARMING, (1 - done) / (1 - _WARMING))

        self._schedules = [LambdaLR(optimiser, pace) for optimiser in self._optimisers]
        self._parts = [*self._optimisers, *self._schedules]

    @property
    def steps_done(self) -> int:
        return int(self._schedules[0].last_epoch)

    def step(self, loss: torch.Tensor) -> None:
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(self._dense, 1.0, foreach=True)
        with torch.sparse.check_sparse_tensor_invariants(False):  # it warns unless told
            for part in self._parts:
                part.step()
        for optimiser in self._optimisers:
            optimiser.zero_grad()

    def state_dict(self) -> list[dict[str, Any]]:
        return [part.state_dict() for part in self._parts]

    def load_state_dict(self, states: list[dict[str, Any]]) -> None:
        for part, state in zip(self._parts, states, strict=True):
            part.load_state_dict(state)
