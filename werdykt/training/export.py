"""A network's weights on disk, in int8; and back, so that one run can start from another's."""

import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from onnxruntime.quantization import QuantType, quantize_dynamic
from onnxruntime.quantization.quant_utils import add_pre_process_metadata

from werdykt.errors import WerdyktError
from werdykt.pipelines.screens.encoder import GRAPH, PACKED_GRAPH, head_names, unpacked
from werdykt.pipelines.screens.tokens import Tokens
from werdykt.training.graph import PIECE_SCALES, PIECE_VECTORS, Graph, lay_out
from werdykt.training.network import Network
from werdykt.training.rounding import SHRINK, inputs_of, rounded, steps, tame
from werdykt.training.row import HEADS

_LARGEST_WEIGHT = 64  # more would overflow on processors without VNNI
_GZIP = 31  # as zlib asks for it


def export(
    network: Network, folder: Path, coarseness: float = 0, sample: Sequence[Tokens] = ()
) -> None:
    """Coarse weights need a sample of comments. They take few values, so they are compressed."""
    graph, path = lay_out(network), folder / GRAPH
    weights = {name: _joined(parts) for name, parts in graph.constants.items()}
    scales = steps(weights[PIECE_VECTORS].T, 127, coarseness)[:, None]
    weights[PIECE_VECTORS] = (weights[PIECE_VECTORS] / scales).round().astype(np.int8)
    weights[PIECE_SCALES] = scales
    (folder / PACKED_GRAPH).unlink(missing_ok=True)
    if not coarseness:
        _save_in_int8(graph, weights, path)
        return
    inputs = inputs_of(network, graph, sample)
    tame(graph, weights, inputs)
    _save_in_int8(graph, weights, path)
    model = onnx.load(path)
    _coarsen(model, weights, inputs, coarseness)
    packer = zlib.compressobj(wbits=_GZIP, strategy=zlib.Z_HUFFMAN_ONLY)  # nothing repeats
    (folder / PACKED_GRAPH).write_bytes(packer.compress(model.SerializeToString()) + packer.flush())
    path.unlink()


def restore(network: Network, folder: Path) -> None:
    """Give the network the weights in `folder`. Heads that the stored model lacks stay new."""
    with unpacked(folder) as path:
        model = onnx.load(path)
    stored = _stored_weights(model)
    heads = head_names({entry.key: entry.value for entry in model.metadata_props})
    own_heads = {parameter.data_ptr() for parameter in network.heads.parameters()}
    try:
        for name, parts in lay_out(network).constants.items():
            if parts[0].data_ptr() in own_heads:
                parts[0][..., [HEADS.index(head) for head in heads]] = stored[name]
            elif parts[0].is_floating_point() and parts[0].dim():
                for part, values in zip(parts, stored[name].chunk(len(parts), -1), strict=True):
                    part.copy_(values)
    except (KeyError, ValueError, RuntimeError):
        raise WerdyktError(
            f"The model in {folder} has another shape than this recipe. "
            "Use a recipe with the base, layers and skimming of its training.json."
        ) from None


def _joined(parts: list[torch.Tensor]) -> np.ndarray:
    return np.asarray(torch.cat(parts, -1) if len(parts) > 1 else parts[0])


def _save_in_int8(graph: Graph, weights: dict[str, np.ndarray], path: Path) -> None:
    quantize_dynamic(
        _model(graph, weights),
        path,
        op_types_to_quantize=["Attention", "MatMul"],
        nodes_to_quantize=[node.name for node in graph.products],
        weight_type=QuantType.QInt8,
        per_channel=True,
        reduce_range=True,
        extra_options={"DefaultTensorType": TensorProto.FLOAT},
    )


def _model(graph: Graph, weights: dict[str, np.ndarray]) -> onnx.ModelProto:
    inputs = [
        helper.make_tensor_value_info(name, TensorProto.INT64, [1, "tokens"])
        for name in ("ids", "kinds")
    ]
    outputs = [
        helper.make_tensor_value_info(name, TensorProto.FLOAT, None)
        for name in ("heads", "spans", "embedding")
    ]
    constants = [numpy_helper.from_array(values, name) for name, values in weights.items()]
    model = helper.make_model(
        helper.make_graph(graph.nodes, "werdykt", inputs, outputs, constants),
        opset_imports=[helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)],
        ir_version=8,
    )
    helper.set_model_props(model, {"heads": " ".join(HEADS)})
    add_pre_process_metadata(model)  # the graph needs none of the usual preparing
    return model


def _coarsen(
    model: onnx.ModelProto,
    weights: dict[str, np.ndarray],
    inputs: dict[str, torch.Tensor],
    coarseness: float,
) -> None:
    """Round the layers again. They stay int8, whose kernels are the fastest, with fewer values."""
    tensors = {tensor.name: tensor for tensor in model.graph.initializer}
    for name, seen in inputs.items():
        scales = steps(weights[name], _LARGEST_WEIGHT, coarseness)
        values = rounded(weights[name] / scales, seen, _LARGEST_WEIGHT)
        for key, array in {f"{name}_quantized": values, f"{name}_scale": scales}.items():
            tensors[key].CopyFrom(numpy_helper.from_array(array, key))


def _stored_weights(model: onnx.ModelProto) -> dict[str, torch.Tensor]:
    stored = {
        each.name: torch.tensor(numpy_helper.to_array(each)) for each in model.graph.initializer
    }
    for name in [name.removesuffix("_quantized") for name in stored if name.endswith("_quantized")]:
        stored[name] = stored[f"{name}_quantized"] * stored[f"{name}_scale"]
        if (shrink := stored.get(SHRINK.format(name))) is not None:
            stored[name] *= shrink[:, None]
    stored[PIECE_VECTORS] = stored[PIECE_VECTORS] * stored[PIECE_SCALES]
    return stored
