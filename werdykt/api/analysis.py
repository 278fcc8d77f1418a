import time
from typing import Annotated, Self

from fastapi import APIRouter, Body
from fastapi.openapi.models import Example
from pydantic import Field, model_validator

from werdykt.api.dependencies import ADMITTED, IdempotencyKey, Service, TheBackend, TheMetrics
from werdykt.moderation.submit import submit
from werdykt.store.receipts import Receipt
from werdykt.verdict import (
    MOST_COMMENTS,
    Analysis,
    Comment,
    Probability,
    Summary,
    Text,
    Tongue,
    Value,
)

router = APIRouter(tags=["Analysis"])

_EXAMPLES = {
    "Texts": Example(value={"texts": ["Ty idioto", "Thanks, that helped."]}),
    "Comments": Example(
        value={
            "comments": [
                {
                    "id": "c1",
                    "text": "Ty idioto",
                    "ref": "forum-9912",
                    "author": "u7",
                    "thread": "t3",
                }
            ],
            "explain_in": "en",
        }
    ),
}


class Batch(Value):
    """Give either `texts` or `comments`, up to 1,000 of them."""

    texts: Annotated[list[Text], Field(max_length=MOST_COMMENTS)] | None = None
    """Bare texts, when there is nothing more to say about them."""
    comments: Annotated[list[Comment], Field(max_length=MOST_COMMENTS)] | None = None
    """Texts with their `ref`, author and so on. A site that follows later changes needs these."""
    threshold: Probability | None = None
    """The judge, if the server has one, reads comments whose score or any category is above this.
    By default, the server's setting."""
    deep: bool = False
    """Analyse as a dispute would: also score each sentence, and the comment without each span. It
    is slower."""
    explain_in: Tongue | None = None
    """The language of rationales and messages. By default, each comment's own."""
    store: bool = True
    """With `false`, nothing is kept: there is no `verdict_id`, and so no queue, dispute or
    learning."""

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if (self.texts is None) == (self.comments is None):
            raise ValueError('Send either "texts" or "comments"')
        return self


@router.post("/analyze-batch", dependencies=[ADMITTED])
def analyze_batch(
    batch: Annotated[Batch, Body(openapi_examples=_EXAMPLES)],
    caller: Service,
    backend: TheBackend,
    metrics: TheMetrics,
    idempotency_key: IdempotencyKey = None,
) -> Analysis:
    """Analyse comments.

    There is one result a comment, in order, and they are stored before the reply. Do what each
    `action` says. A comment that cannot be read does not fail the request: it has an `error`, and
    is held.
    """
    started, key = time.perf_counter(), idempotency_key
    verdicts = submit(
        backend,
        caller,
        batch.comments or [Comment(text=text) for text in batch.texts or ()],
        threshold=batch.threshold,
        deep=batch.deep,
        explain_in=batch.explain_in,
        store=batch.store,
        receipt=Receipt.of(caller, key, batch.model_dump_json().encode()) if key else None,
    )
    metrics.count(verdicts)
    return Analysis(results=verdicts, summary=Summary.of(verdicts, time.perf_counter() - started))
