"""What turns the built-in network's logits into probabilities. Fitted on validation rows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from werdykt.pipelines.odds import sigmoid
from werdykt.pipelines.screens.encoder import Logits
from werdykt.verdict import Tongue, Value

CALIBRATION = "calibration.json"
_OUT_OF_CONTEXT = 2.0  # chosen on validation rows: with less, false alarms rise


def toxicity_logit(logits: Logits, length_penalty: float) -> float:
    whole = logits.heads["toxicity"] - length_penalty * math.log(logits.windows)
    return max(whole, logits.sentence - _OUT_OF_CONTEXT)


class Curve(NamedTuple):
    """Platt scaling."""

    slope: float
    intercept: float

    def __call__(self, logit: float) -> float:
        return sigmoid(self.slope * logit + self.intercept)


class SpanRule(NamedTuple):
    """A word is highlighted if it reaches `floor`, and `ratio` times the comment's top word."""

    floor: float
    ratio: float

    def cutoff(self, scores: Sequence[float]) -> float:
        return max(self.floor, self.ratio * max(scores, default=0))


class Calibration(Value):
    toxicity: dict[Tongue, Curve]
    heads: dict[str, Curve]
    """A head that could not be validated is absent."""
    length_penalty: float
    """The worst of many harmless windows is worse than one; this takes that back."""
    spans: SpanRule
    ensemble: list[list[float]]
    """Linear heads over the embedding, each fitted on its own resample; the bias comes last."""

    def score(self, logits: Logits, language: str | None) -> float:
        curve = self.toxicity["pl" if language == "pl" else "en"]
        return curve(toxicity_logit(logits, self.length_penalty))

    def head(self, logits: Logits, name: str) -> float | None:
        curve = self.heads.get(name)
        return None if curve is None else round(curve(logits.heads[name]), 4)
