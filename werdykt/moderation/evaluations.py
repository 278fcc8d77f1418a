"""Evaluating what the site really runs."""

from dataclasses import replace

from werdykt.errors import WerdyktError
from werdykt.evalset.report import Report
from werdykt.evalset.sources.catalogue import NAMES, load_dataset
from werdykt.moderation.backend import Backend


def evaluate_screen(backend: Backend, name: str) -> Report:
    """Only sets with a name, never a path; and without the judge, so that it costs nothing."""
    if name not in NAMES:
        raise WerdyktError(f"There is no such data set. Choose one of: {', '.join(NAMES)}.")
    from werdykt.evalset.evaluate import evaluate  # scikit-learn takes a second and 80 MB

    return evaluate(load_dataset(name, backend.settings), replace(backend.pipeline(), judge=None))
