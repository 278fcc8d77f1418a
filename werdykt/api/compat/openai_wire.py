"""The shapes of OpenAI's moderation route, and of its errors."""

from typing import Annotated, Any, Literal

from pydantic import Field

from werdykt.errors import RefusedError
from werdykt.verdict import MOST_COMMENTS, Text, Value, Verdict


class Part(Value):
    type: Literal["text", "image_url"]
    """Only `text` can be read. An image is refused."""
    text: Text = ""
    """The texts of all parts are joined, and read as one comment."""


class ModerationRequest(Value):
    input: Text | Annotated[list[Text] | list[Part], Field(min_length=1, max_length=MOST_COMMENTS)]
    """A text; up to 1,000 texts, with a result each; or the parts of one input."""
    store: bool = True
    """Werdykt's own addition. With `false`, nothing is kept and nothing enters the queue."""


class Moderation(Value):
    flagged: bool
    """The comment is toxic, is not to be published, or speaks of self-harm."""
    categories: dict[str, bool]
    """By OpenAI's names. `harassment` means that the label is `toxic`."""
    category_scores: dict[str, float]
    """From 0 to 1. OpenAI's clients need a number for every category, so it is 0 where
    `category_applied_input_types` is empty."""
    category_applied_input_types: dict[str, list[Literal["text"]]]
    """Empty for a category that was not assessed."""
    werdykt: Verdict
    """Werdykt's own addition: the whole verdict, with its `action` and `verdict_id`."""


class Moderations(Value):
    id: str
    """Random, for clients that expect one. Nothing can be looked up by it."""
    model: str
    """The model that gave the scores, whichever was asked for."""
    results: list[Moderation]
    """One an input, in order."""


def error_body(status: int, error: RefusedError) -> dict[str, Any]:
    kind = "server_error" if status >= 500 else "invalid_request_error"
    return {"error": {"message": str(error), "type": kind, "param": None, "code": error.code}}
