import numpy as np
import pytest
from scipy.special import expit

from werdykt.pipelines.screens.estimators import Estimators, save
from werdykt.training.estimators import fit

_RANDOM = np.random.default_rng(0)
EMBEDDINGS = _RANDOM.normal(size=(2000, 8))
TOXIC = _RANDOM.random(2000) < expit(4 * EMBEDDINGS[:, 0])
ALONG = np.eye(8)[0]  # the one direction that tells the label


@pytest.fixture(scope="module")
def uncertainty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    save(fit(EMBEDDINGS, TOXIC), folder)
    return Estimators(folder, []).uncertainty


@pytest.mark.parametrize("name", ["sngp", "dropout", "focal"])
def test_an_estimator_doubts_where_the_labels_are_mixed(uncertainty, name):
    assert uncertainty(name, 0 * ALONG) > 0.9
    assert max(uncertainty(name, 2 * ALONG), uncertainty(name, -2 * ALONG)) < 0.3


def test_only_sngp_doubts_what_is_far_from_all_that_it_has_seen(uncertainty):
    far = 60 * ALONG + 10 * np.random.default_rng(1).normal(size=(50, 8))
    sngp, focal = (np.mean([uncertainty(name, row) for row in far]) for name in ("sngp", "focal"))
    assert focal < 0.01 < 0.5 < sngp


def test_the_focal_loss_makes_a_head_less_sure(uncertainty):
    assert uncertainty("focal", ALONG) > 2 * uncertainty("dropout", ALONG)
