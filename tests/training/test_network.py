"""The network's mechanics, on a tiny encoder with random weights."""

from importlib.util import find_spec

import pytest

from tests.needs import need
from werdykt.pipelines.screens.tokens import END, PADDING, START


@pytest.fixture
def torch():
    need(find_spec("torch") and find_spec("transformers"), 'the "train" extra')
    import torch

    torch.manual_seed(0)
    return torch


@pytest.fixture
def network(torch):
    from transformers import BertConfig, BertModel

    from werdykt.training.network import Network

    sizes = {"hidden_size": 24, "intermediate_size": 16, "initializer_range": 0.5}
    encoder = BertModel(BertConfig(vocab_size=50, num_hidden_layers=2, **sizes))
    return Network(encoder, skimming=1, closely_read=7).eval()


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
