"""The shape of a judge's answer. Reasons come before the label, so that they inform it.

The confidence is an integer because Ollama does not enforce bounds on floats, and other keys are
not forbidden because Google rejects a schema that says so.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

_Sentences = Annotated[str, Field(max_length=600)]


class _Argument(BaseModel):
    target: Literal["person", "group", "self", "thing", "nobody"]
    quoted: bool
    case_for_toxic: _Sentences
    case_for_non_toxic: _Sentences


class Answer(BaseModel):
    quotes: list[Annotated[str, Field(max_length=300)]] = Field(max_length=5)
    ironic: bool
    rationale: _Sentences
    label: Literal["toxic", "non-toxic"]
    confidence: int = Field(ge=50, le=100)

    @property
    def score(self) -> float:
        """Short of certainty, or its logit would drown the screen's at any trust."""
        sure = min(self.confidence, 99) / 100
        return round(sure if self.label == "toxic" else 1 - sure, 2)


class DeepAnswer(Answer, _Argument):
    pass
