"""The network's mechanics, on a tiny encoder with random weights."""

from importlib.util import find_spec

import pytest

from tests.needs import need
from werdykt.pipelines.screens.tokens import END, PADDING, START, Tokens
from werdykt.training.recipe import Recipe


@pytest.fixture
def torch():
    need(find_spec("torch") and find_spec("onnx"), 'the "train" extra')
    import torch

    torch.manual_seed(0)
    return torch


@pytest.fixture
def network(torch):
    from transformers import BertConfig, BertModel

    from werdykt.training.network import Network

    sizes = {"hidden_size": 24, "intermediate_size": 16, "initializer_range": 0.5}
    encoder = BertModel(BertConfig(vocab_size=50, num_hidden_layers=2, **sizes))
    return Network(encoder, Recipe(mix={}, skimming=1, closely_read=7)).eval()


def test_the_suspect_word_is_read_closely_with_its_neighbours(torch, network):
    ids = torch.tensor([[START, *[9] * 40, END, PADDING]])
    suspicion = torch.full(ids.shape, -9.0)
    suspicion[0, [30, 42]] = 3

    assert sorted(network._choose(ids, suspicion)[0].tolist()) == [0, 28, 29, 30, 31, 32, 41]


@pytest.mark.parametrize("length", [2, 20])
def test_padding_changes_no_answer(torch, network, length):
    ids = [START, *range(4, 4 + length), END]
    alone, padded = (
        network(torch.tensor([row]), torch.zeros(1, len(row), dtype=int))
        for row in (ids, ids + [PADDING] * 9)
    )
    assert torch.allclose(padded.heads, alone.heads, atol=1e-4)
    assert torch.allclose(padded.spans[:, : len(ids)], alone.spans, atol=1e-4)


def reader(torch, seed):
    from transformers import XLMRobertaConfig, XLMRobertaModel

    from werdykt.training.network import Network

    torch.manual_seed(seed)
    sizes = {"hidden_size": 48, "intermediate_size": 160, "initializer_range": 0.1}
    encoder = XLMRobertaModel(XLMRobertaConfig(vocab_size=50, num_hidden_layers=2, **sizes))
    network = Network(encoder, Recipe(mix={}, skimming=1, adapter_rank=2)).eval()
    torch.nn.init.normal_(network.kinds.weight)
    return network


def answers(torch, network):
    ids, kinds = torch.tensor([[START, 7, 8, 9, END]]), torch.tensor([[0, 2, 2, 0, 0]])
    return network(ids, kinds).heads[0].tolist()


def test_merging_adapters_changes_no_answer(torch):
    from werdykt.training import adapters

    network = reader(torch, 1)
    plain = answers(torch, network)
    adapters.attach(network.reading, 2)
    for name, weight in network.named_parameters():
        if ".up." in name:
            torch.nn.init.normal_(weight, std=0.1)
    adapted = answers(torch, network)
    adapters.merge(network.reading)

    assert answers(torch, network) == pytest.approx(adapted, abs=1e-4)
    assert adapted != pytest.approx(plain, abs=1e-2)


@pytest.mark.parametrize("coarseness", [0, 0.1])
def test_a_stored_model_answers_as_its_network_did_and_can_be_read_back(
    torch, tmp_path, coarseness
):
    import onnxruntime

    from werdykt.pipelines.screens.encoder import unpacked
    from werdykt.training.export import export, restore

    network, other = reader(torch, 1), reader(torch, 2)
    expected = pytest.approx(answers(torch, network), abs=0.1)
    assert answers(torch, other) != expected

    export(network, tmp_path, coarseness, [Tokens(list(range(4, 50)), [0] * 46, [], [], [])])
    restore(other, tmp_path)
    with unpacked(tmp_path) as graph:
        given = {"ids": [[START, 7, 8, 9, END]], "kinds": [[0, 2, 2, 0, 0]]}
        heads, *_ = onnxruntime.InferenceSession(graph).run(None, given)

    assert heads[0].tolist() == expected
    assert answers(torch, other) == expected


def test_a_model_of_another_shape_is_no_start(torch, network, tmp_path):
    from werdykt import WerdyktError
    from werdykt.training.export import export, restore

    export(network, tmp_path)
    with pytest.raises(WerdyktError, match="another shape"):
        restore(reader(torch, 1), tmp_path)
