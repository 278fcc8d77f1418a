"""An earlier run, as a peer of this one."""

from pathlib import Path

from pydantic import ValidationError

from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Dataset, Peer, Target
from werdykt.verdict import Probability, Value


class _Run(Value):
    """Only what a comparison needs, so that the reports of other versions can be read."""

    target: Target
    scores: dict[str, Probability]


def beside_earlier_run(dataset: Dataset, path: Path) -> Dataset:
    remedy = f"Make one with: werdykt eval {dataset.name} --json > before.json"
    try:
        run = _Run.model_validate_json(path.read_bytes())
    except ValidationError:
        raise WerdyktError(f"{path} is not the report of an earlier run. {remedy}") from None
    if run.target != dataset.target or not any(e.key in run.scores for e in dataset.examples):
        raise WerdyktError(f"{path} scores none of the comments of {dataset.name}. {remedy}")
    return dataset.beside("earlier", Peer(run.scores))
