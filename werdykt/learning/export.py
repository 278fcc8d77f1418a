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

from werdykt.learning.network import Network
from werdykt.pipelines.screens.tokens import WINDOW

_FUSED = {"Attention", "BiasGelu", "SkipLayerNormalization"}


class _Graph:
    """Nodes in order. An operand is an earlier node's output, by name, or a constant."""

    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[TensorProto] = []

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
    graph, config = _Graph(), network.encoder.config
    states = _embeddings(graph, network.encoder.embeddings)
    for layer in network.encoder.encoder.layer:
        states = _layer(graph, states, layer, config.num_attention_heads)
    encoder_nodes = [node.name for node in graph.nodes if node.op_type in ("Attention", "MatMul")]
    _heads(graph, states, network)

    ids = helper.make_tensor_value_info("ids", TensorProto.INT64, [1, "tokens"])
    outputs = [
        helper.make_tensor_value_info(name, TensorProto.FLOAT, None)
        for name in ("heads", "spans", "embedding")
    ]
    model = helper.make_model(
        helper.make_graph(graph.nodes, "werdykt", [ids], outputs, graph.constants),
        opset_imports=[helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)],
        ir_version=8,
    )
    quantize_dynamic(
        model,
        path,
        op_types_to_quantize=["Attention", "MatMul"],
        nodes_to_quantize=encoder_nodes,
        weight_type=QuantType.QInt8,
        per_channel=True,
        reduce_range=True,  # full-range weights overflow on processors without VNNI
        extra_options={"DefaultTensorType": TensorProto.FLOAT},
    )


def _embeddings(graph: _Graph, embeddings: Any) -> str:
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
    norm = embeddings.LayerNorm
    summed = graph("Add", pieces, places)
    return graph("LayerNormalization", summed, norm.weight, norm.bias, epsilon=norm.eps)


def _layer(graph: _Graph, states: str, layer: Any, heads: int) -> str:
    def project_and_add(update: str, residual: str, block: Any) -> str:
        projected, norm = graph("MatMul", update, block.dense.weight.T), block.LayerNorm
        operands = (projected, residual, norm.weight, norm.bias, block.dense.bias)
        return graph("SkipLayerNormalization", *operands, epsilon=norm.eps)

    parts = [getattr(layer.attention.self, name) for name in ("query", "key", "value")]
    weights, biases = torch.cat([p.weight for p in parts]).T, torch.cat([p.bias for p in parts])
    attended = graph("Attention", states, weights, biases, num_heads=heads)
    states = project_and_add(attended, states, layer.attention.output)
    wide = layer.intermediate.dense
    widened = graph("BiasGelu", graph("MatMul", states, wide.weight.T), wide.bias)
    return project_and_add(widened, states, layer.output)


def _heads(graph: _Graph, states: str, network: Network) -> None:
    def linear(operand: str, layer: torch.nn.Linear, out: str = "") -> str:
        return graph("Add", graph("MatMul", operand, layer.weight.T), layer.bias, out=out)

    mean = graph("ReduceMean", states, axes=[1], keepdims=0, out="embedding")
    focus = graph("Softmax", linear(states, network.focus), axis=1)
    focused = graph("ReduceSum", graph("Mul", states, focus), torch.tensor([1]), keepdims=0)
    linear(graph("Concat", mean, focused, axis=1), network.heads, out="heads")
    linear(states, network.spans, out="spans")
