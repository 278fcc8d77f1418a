"""The network as an ONNX graph that reads one unpadded window.

The graph is laid out directly in ONNX Runtime's fused operators. Tracing the network instead
leaves it to pattern matching to find them, which breaks as `transformers` changes.
"""

from typing import Any, TypeAlias

import onnx
import torch
from onnx import TensorProto, helper

from werdykt.pipelines.screens.tokens import UNKNOWN, WINDOW
from werdykt.training.network import PULL, REACH, Network

_FUSED = {"Attention", "BiasGelu"}


Operand: TypeAlias = str | torch.Tensor | list[torch.Tensor]
PIECE_VECTORS, PIECE_SCALES = "constant_0", "constant_1"


class Graph:
    """Nodes in order. An operand is an earlier node's output, by name, or a constant.

    A constant is a list of tensors to be joined side by side. They are views of the network's own
    weights, so that a stored graph can be read back into it.
    """

    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: dict[str, list[torch.Tensor]] = {}
        self.products: list[onnx.NodeProto] = []  # of the layers' matrices: nearly all the work

    def __call__(self, op: str, *operands: Operand, out: str = "", **attributes: Any) -> str:
        name = out or f"{op}_{len(self.nodes)}"
        inputs = [self._named(operand) for operand in operands]
        domain = "com.microsoft" if op in _FUSED else None
        self.nodes.append(helper.make_node(op, inputs, [name], name, domain=domain, **attributes))
        return name

    def _named(self, operand: Operand) -> str:
        if isinstance(operand, str):
            return operand
        name = f"constant_{len(self.constants)}"
        parts = operand if isinstance(operand, list) else [operand]
        self.constants[name] = [part.detach() for part in parts]
        return name


def lay_out(network: Network) -> Graph:
    graph, kinds = Graph(), network.kinds.weight
    states = _embeddings(graph, network.embeddings, None if network.late_kinds else kinds)
    for layer in network.skimming:
        states = _layer(graph, states, layer, network.attention_heads)
    if network.late_kinds:
        states = graph("Add", states, graph("Gather", kinds, "kinds"))
    suspicion = graph("Squeeze", _linear(graph, states, network.suspicion), torch.tensor([2]))
    chosen = _choose(graph, suspicion, network.closely_read)
    states = graph("Gather", states, graph("Squeeze", chosen, torch.tensor([0])), axis=1)
    for layer in network.reading:
        states = _layer(graph, states, layer, network.attention_heads)
    _heads(graph, states, network)
    spans = graph("Squeeze", _linear(graph, states, network.spans), torch.tensor([2]))
    graph("ScatterElements", suspicion, chosen, spans, axis=1, out="spans")
    return graph


def _embeddings(graph: Graph, embeddings: Any, kinds: torch.Tensor | None) -> str:
    vectors = embeddings.word_embeddings.weight
    rounded = graph("Gather", vectors, "ids")
    scales = torch.ones(len(vectors), 1)  # until the vectors are rounded
    pieces = graph(
        "Mul", graph("Cast", rounded, to=TensorProto.FLOAT), graph("Gather", scales, "ids")
    )
    first = getattr(embeddings, "padding_idx", -1) + 1  # RoBERTa counts places from 2
    table = embeddings.position_embeddings.weight[first : first + WINDOW + 2]
    places = graph("Slice", table, torch.tensor([0]), graph("Shape", "ids", start=1))
    addends = (
        [pieces, places] if kinds is None else [pieces, places, graph("Gather", kinds, "kinds")]
    )
    return _normalised(graph, graph("Sum", *addends), embeddings.LayerNorm)


def _layer(graph: Graph, states: str, layer: Any, heads: int) -> str:
    def project_and_add(update: str, residual: str, block: Any) -> str:
        summed = graph("Add", _linear(graph, update, block.dense), residual)
        return _normalised(graph, summed, block.LayerNorm)

    first = len(graph.nodes)
    parts = [getattr(layer.attention.self, name) for name in ("query", "key", "value")]
    weights, biases = [part.weight.T for part in parts], [part.bias for part in parts]
    attended = graph("Attention", states, weights, biases, num_heads=heads)
    states = project_and_add(attended, states, layer.attention.output)
    wide = layer.intermediate.dense
    widened = graph("BiasGelu", graph("MatMul", states, wide.weight.T), wide.bias)
    states = project_and_add(widened, states, layer.output)
    graph.products += [n for n in graph.nodes[first:] if n.op_type in ("Attention", "MatMul")]
    return states


def _choose(graph: Graph, suspicion: str, most: int) -> str:
    """As `Network._choose`."""
    start_or_end, channel = graph("Less", "ids", torch.tensor(UNKNOWN)), torch.tensor([1])
    own = graph("Where", start_or_end, torch.tensor(0.0), graph("Sigmoid", suspicion))
    pull = graph("Conv", graph("Unsqueeze", own, channel), PULL, pads=[REACH, REACH])
    pull = graph("Where", start_or_end, torch.tensor(torch.inf), graph("Squeeze", pull, channel))
    graph("TopK", pull, graph("Min", graph("Shape", "ids", start=1), torch.tensor([most])))
    graph.nodes[-1].output.append("chosen")  # the places come second, after the values
    return "chosen"


def _heads(graph: Graph, states: str, network: Network) -> None:
    mean = graph("ReduceMean", states, axes=[1], keepdims=0, out="embedding")
    focus = graph("Softmax", _linear(graph, states, network.focus), axis=1)
    focused = graph("ReduceSum", graph("Mul", states, focus), torch.tensor([1]), keepdims=0)
    _linear(graph, graph("Concat", mean, focused, axis=1), network.heads, out="heads")


def _linear(graph: Graph, operand: str, layer: torch.nn.Linear, out: str = "") -> str:
    return graph("Add", graph("MatMul", operand, layer.weight.T), layer.bias, out=out)


def _normalised(graph: Graph, operand: str, norm: torch.nn.LayerNorm) -> str:
    return graph("LayerNormalization", operand, norm.weight, norm.bias, epsilon=norm.eps)
