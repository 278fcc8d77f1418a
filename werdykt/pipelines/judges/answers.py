"""The shape of a judge's answer. Reasons come before the label, so that they inform it.

The confidence is an integer because Ollama does not enforce bounds on floats, and other keys are
not forbidden because Google rejects a schema that says so.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

# Lengths keep a small model from rambling. Google does not promise to keep to them, and a long
# sentence is no reason to pay for another answer, so they are asked for but not checked.
_Sentences = Annotated[str, Field(json_schema_extra={"maxLength": 600})]
_Quote = Annotated[str, Field(json_schema_extra={"maxLength": 300})]


class _Argument(BaseModel):
    target: Literal["person", "group", "self", "thing", "nobody"]
    quoted: bool
    case_for_toxic: _Sentences
    case_for_non_toxic: _Sentences


class Answer(BaseModel):
    quotes: list[_Quote] = Field(max_length=5)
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
