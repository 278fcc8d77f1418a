import numpy as np

from werdykt.evalset.measures.metrics import auc
from werdykt.pipelines.screens.site import SiteScreen
from werdykt.text.passage import Passage


def scores(screen, rows, model=None):
    screen = SiteScreen(screen, model, "v1") if model else screen
    passages = [Passage.of(row.text, row.language) for row in rows]
    return np.array([reading.score for reading in screen.read(passages)])


def labels(rows):
    return np.array([row.toxic for row in rows], bool)


def gain(screen, rows, candidate):
    """In AUC, as a site would have it: nothing, unless the model is promoted."""
    before, after = (
        auc(labels(rows), scores(screen, rows, model))
        for model in (None, candidate.model if candidate.promote else None)
    )
    return after - before
