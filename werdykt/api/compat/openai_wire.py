"""The shapes of OpenAI's moderation route, and of its errors."""

from typing import Annotated, Any, Literal

from pydantic import Field

from werdykt.errors import RefusedError
from werdykt.verdict import MOST_COMMENTS, Text, Value, Verdict


class Part(Value):
    type: Literal["text", "image_url"]
    text: Text = ""


class ModerationRequest(Value):
    input: Text | Annotated[list[Text] | list[Part], Field(min_length=1, max_length=MOST_COMMENTS)]
    store: bool = True
    """Werdykt's own addition."""


class Moderation(Value):
    flagged: bool
    categories: dict[str, bool]
    category_scores: dict[str, float]
    """OpenAI's clients need a number for every category. It means nothing where
    `category_applied_input_types` is empty: that category was not assessed."""
    category_applied_input_types: dict[str, list[Literal["text"]]]
    werdykt: Verdict


class Moderations(Value):
    id: str
    model: str
    results: list[Moderation]


def error_body(status: int, error: RefusedError) -> dict[str, Any]:
    kind = "server_error" if status >= 500 else "invalid_request_error"
    return {"error": {"message": str(error), "type": kind, "param": None, "code": error.code}}
