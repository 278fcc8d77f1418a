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
    texts: Annotated[list[Text], Field(max_length=MOST_COMMENTS)] | None = None
    comments: Annotated[list[Comment], Field(max_length=MOST_COMMENTS)] | None = None
    threshold: Probability | None = None
    """The judge reads comments whose highest score is above this."""
    deep: bool = False
    """Analyse as a dispute would."""
    explain_in: Tongue | None = None
    """Default: each comment's language."""
    store: bool = True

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
    """One result a comment, in order. A comment that cannot be read has an `error` and is held."""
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
