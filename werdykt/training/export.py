"""The trained network as an int8 ONNX graph that reads one unpadded window.

The graph is laid out directly in ONNX Runtime's fused operators. Tracing the network instead
leaves it to pattern matching to find them, which breaks as `transformers` changes.
"""

from pathlib import Path
from typing import Any

import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from onnxruntime.quantization import QuantType, quantize_dynamic
from onnxruntime.quantization.quant_utils import add_pre_process_metadata

from werdykt.pipelines.screens.tokens import UNKNOWN, WINDOW
from werdykt.training.network import PULL, REACH, Network

_FUSED = {"Attention", "BiasGelu"}


class _Graph:
    """Nodes in order. An operand is an earlier node's output, by name, or a constant."""

    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[TensorProto] = []
        self.of_layers: list[str] = []  # the nodes that do nearly all the work

    def __call__(
        self, op: str, *operands: str | torch.Tensor, out: str = "", **attributes: Any
    ) -> str:
        name = out or f"{op}_{len(self.nodes)}"
        inputs = [self._named(operand) for operand in operands]
        domain = "com.microsoft" if op in _FUSED else None
        self.nodes.append(helper.make_node(op, inputs, [name], name, domain=domain, **attributes))
        return name

    def _named(self, operand: str | torch.Tensor) -> str:
        if isinstance(operand, str):
            return operand
        name = f"constant_{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(operand.detach().contiguous().numpy(), name))
        return name


def export(network: Network, path: Path) -> None:
    graph = _Graph()
    states = _embeddings(graph, network.embeddings, network.kinds.weight)
    for layer in network.skimming:
        states = _layer(graph, states, layer, network.attention_heads)
    suspicion = graph("Squeeze", _linear(graph, states, network.suspicion), torch.tensor([2]))
    chosen = _choose(graph, suspicion, network.closely_read)
    states = graph("Gather", states, graph("Squeeze", chosen, torch.tensor([0])), axis=1)
    for layer in network.reading:
        states = _layer(graph, states, layer, network.attention_heads)
    _heads(graph, states, network)
    spans = graph("Squeeze", _linear(graph, states, network.spans), torch.tensor([2]))
    graph("ScatterElements", suspicion, chosen, spans, axis=1, out="spans")
    _save_in_int8(graph, path)


def _save_in_int8(graph: _Graph, path: Path) -> None:
    inputs = [
        helper.make_tensor_value_info(name, TensorProto.INT64, [1, "tokens"])
        for name in ("ids", "kinds")
    ]
    outputs = [
        helper.make_tensor_value_info(name, TensorProto.FLOAT, None)
        for name in ("heads", "spans", "embedding")
    ]
    model = helper.make_model(
        helper.make_graph(graph.nodes, "werdykt", inputs, outputs, graph.constants),
        opset_imports=[helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)],
        ir_version=8,
    )
    add_pre_process_metadata(model)  # the graph needs none of the usual preparing
    quantize_dynamic(
        model,
        path,
        op_types_to_quantize=["Attention", "MatMul"],
        nodes_to_quantize=graph.of_layers,
        weight_type=QuantType.QInt8,
        per_channel=True,
        reduce_range=True,  # full-range weights overflow on processors without VNNI
        extra_options={"DefaultTensorType": TensorProto.FLOAT},
    )


def _embeddings(graph: _Graph, embeddings: Any, kinds: torch.Tensor) -> str:
    vectors = embeddings.word_embeddings.weight
    scales = vectors.abs().amax(dim=1, keepdim=True).clamp(min=1e-8) / 127  # one for each piece
    rounded = graph("Gather", (vectors / scales).round().to(torch.int8), "ids")
    pieces = graph(
        "Mul", graph("Cast", rounded, to=TensorProto.FLOAT), graph("Gather", scales, "ids")
    )
    table = (
        embeddings.position_embeddings.weight[: WINDOW + 2]
        + embeddings.token_type_embeddings.weight[0]
    )
    places = graph("Slice", table, torch.tensor([0]), graph("Shape", "ids", start=1))
    summed = graph("Sum", pieces, places, graph("Gather", kinds, "kinds"))
    return _normalised(graph, summed, embeddings.LayerNorm)


def _layer(graph: _Graph, states: str, layer: Any, heads: int) -> str:
    def project_and_add(update: str, residual: str, block: Any) -> str:
        summed = graph("Add", _linear(graph, update, block.dense), residual)
        return _normalised(graph, summed, block.LayerNorm)

    first = len(graph.nodes)
    parts = [getattr(layer.attention.self, name) for name in ("query", "key", "value")]
    weights, biases = torch.cat([p.weight for p in parts]).T, torch.cat([p.bias for p in parts])
    attended = graph("Attention", states, weights, biases, num_heads=heads)
    states = project_and_add(attended, states, layer.attention.output)
    wide = layer.intermediate.dense
    widened = graph("BiasGelu", graph("MatMul", states, wide.weight.T), wide.bias)
    states = project_and_add(widened, states, layer.output)
    graph.of_layers += [node.name for node in graph.nodes[first:]]
    return states


def _choose(graph: _Graph, suspicion: str, most: int) -> str:
    """As `Network._choose`."""
    start_or_end, channel = graph("Less", "ids", torch.tensor(UNKNOWN)), torch.tensor([1])
    own = graph("Where", start_or_end, torch.tensor(0.0), graph("Sigmoid", suspicion))
    pull = graph("Conv", graph("Unsqueeze", own, channel), PULL, pads=[REACH, REACH])
    pull = graph("Where", start_or_end, torch.tensor(torch.inf), graph("Squeeze", pull, channel))
    graph("TopK", pull, graph("Min", graph("Shape", "ids", start=1), torch.tensor([most])))
    graph.nodes[-1].output.append("chosen")  # the places come second, after the values
    return "chosen"


def _heads(graph: _Graph, states: str, network: Network) -> None:
    mean = graph("ReduceMean", states, axes=[1], keepdims=0, out="embedding")
    focus = graph("Softmax", _linear(graph, states, network.focus), axis=1)
    focused = graph("ReduceSum", graph("Mul", states, focus), torch.tensor([1]), keepdims=0)
    _linear(graph, graph("Concat", mean, focused, axis=1), network.heads, out="heads")


def _linear(graph: _Graph, operand: str, layer: torch.nn.Linear, out: str = "") -> str:
    return graph("Add", graph("MatMul", operand, layer.weight.T), layer.bias, out=out)


def _normalised(graph: _Graph, operand: str, norm: torch.nn.LayerNorm) -> str:
    return graph("LayerNormalization", operand, norm.weight, norm.bias, epsilon=norm.eps)
