"""Between probabilities and logits."""

import math

_NEARLY_NEVER = 1e-4


def logit(probability: float) -> float:
    bounded = min(max(probability, _NEARLY_NEVER), 1 - _NEARLY_NEVER)
    return math.log(bounded / (1 - bounded))


def sigmoid(value: float) -> float:
    return 0.5 + 0.5 * math.tanh(value / 2)


def blend(ours: float, theirs: float, trust: float) -> float:
    """The mean of two scores' logits, where `trust` is the weight of theirs."""
    return sigmoid((1 - trust) * logit(ours) + trust * logit(theirs)) if trust else ours
