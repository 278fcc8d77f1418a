"""Rounding a large model's weights coarsely, guided by what its layers see of sample comments."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import torch
from onnx import helper

from werdykt.pipelines.screens.tokens import WINDOW, Tokens
from werdykt.training.graph import Graph
from werdykt.training.network import Network

SHRINK = "{}_shrink"  # by a matrix's name: what its input is multiplied by
_USUAL = 0.99  # of the channels
_MOST_SHRUNK = 8
_DAMPING = 0.1  # the sample is small
_BLOCK = 128


def inputs_of(network: Network, graph: Graph, sample: Iterable[Tokens]) -> dict[str, torch.Tensor]:
    """What each of the layers' matrices is given, token by token."""
    seen: dict[int, list[torch.Tensor]] = defaultdict(list)

    def note(layer: torch.nn.Linear, inputs: tuple[torch.Tensor]) -> None:
        seen[layer.weight.data_ptr()].append(inputs[0].flatten(0, -2))

    layers = (module for module in network.modules() if isinstance(module, torch.nn.Linear))
    hooks = [layer.register_forward_pre_hook(note) for layer in layers]
    with torch.no_grad():
        for tokens in sample:
            network(*torch.tensor(tokens.window(slice(WINDOW)))[:, None])
    for hook in hooks:
        hook.remove()
    matrices = (node.input[1] for node in graph.products)
    return {name: torch.cat(seen.pop(graph.constants[name][0].data_ptr())) for name in matrices}


def tame(graph: Graph, weights: dict[str, np.ndarray], inputs: dict[str, torch.Tensor]) -> None:
    """Shrink each matrix's outlying inputs, and grow its rows to match (Xiao et al., 2023).

    A few of RoBERTa's channels are fifty times larger than the rest. In int8 all share one scale,
    so those few would leave the others next to no precision.
    """
    for node in graph.products:
        states, matrix = node.input[:2]
        peak = inputs[matrix].abs().amax(0)
        growth = (peak / peak.quantile(_USUAL)).clamp(1, _MOST_SHRUNK)
        inputs[matrix] /= growth
        weights[matrix] = weights[matrix] * growth.numpy()[:, None]
        weights[factors := SHRINK.format(matrix)] = 1 / growth.numpy()
        node.input[0] = shrunk = f"{node.name}_input"
        shrinking = helper.make_node("Mul", [states, factors], [shrunk], shrunk)
        graph.nodes.insert(graph.nodes.index(node), shrinking)


def steps(matrix: np.ndarray, largest: int, coarseness: float) -> np.ndarray:
    """For each column, what 1 stands for once it is rounded."""
    finest = np.abs(matrix).max(0) / largest
    return np.asarray(np.maximum(finest, coarseness * matrix.std(0)).clip(1e-10))


def rounded(matrix: np.ndarray, inputs: torch.Tensor, largest: int) -> np.ndarray:
    """Row by row, with the rows still to come making up for each error (Frantar et al., 2022)."""
    products = inputs.T @ inputs
    products += _DAMPING * products.diag().median() * torch.eye(len(products))
    inverse = torch.cholesky_inverse(torch.linalg.cholesky(products.double()))
    passing_on = torch.linalg.cholesky(inverse, upper=True).float()
    rows, errors = torch.tensor(matrix).contiguous(), torch.zeros(matrix.shape)
    for start in range(0, len(rows), _BLOCK):
        rows[start : start + _BLOCK] -= (
            passing_on[:start, start : start + _BLOCK].T @ errors[:start]
        )
        for at in range(start, min(start + _BLOCK, len(rows))):
            wanted = rows[at] - passing_on[start:at, at] @ errors[start:at]
            rows[at] = wanted.round().clamp(-largest, largest)
            errors[at] = (wanted - rows[at]) / passing_on[at, at]
    return np.asarray(rows.to(torch.int8))
