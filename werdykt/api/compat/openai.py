"""OpenAI's moderation route, answered by the screen alone."""

import secrets

from fastapi import APIRouter

from werdykt.api.compat.openai_wire import Moderation, ModerationRequest, Moderations, Part
from werdykt.api.dependencies import ADMITTED, IdempotencyKey, Service, TheBackend, TheMetrics
from werdykt.errors import RefusedError
from werdykt.moderation.submit import submit
from werdykt.store.receipts import Receipt
from werdykt.verdict import LIKELY, Comment, Verdict

router = APIRouter(tags=["OpenAI"])

# Each of OpenAI's categories, and the scores of ours that must all be high for it.
_CATEGORIES = {
    "harassment": ("toxicity",),
    "harassment/threatening": ("toxicity", "threat"),
    "hate": ("identity_attack",),
    "hate/threatening": ("identity_attack", "threat"),
    # The head reads the author's own wish or act, which is what OpenAI calls intent.
    "self-harm": ("self_harm",),
    "self-harm/intent": ("self_harm",),
    "sexual": ("sexual_explicit",),
    "violence": ("threat",),
    **dict.fromkeys(
        (
            "illicit",
            "illicit/violent",
            "self-harm/instructions",
            "sexual/minors",
            "violence/graphic",
        ),
        (),
    ),
}


@router.post("/v1/moderations", dependencies=[ADMITTED])
def moderate(
    asked: ModerationRequest,
    caller: Service,
    backend: TheBackend,
    metrics: TheMetrics,
    idempotency_key: IdempotencyKey = None,
) -> Moderations:
    """Moderate texts, as OpenAI does.

    Point OpenAI's client at `/v1`. The judge is never asked, and `model` is ignored. Self-harm is
    flagged too, so look at `categories` before you penalise an author.

    Errors:
        400 unsupported_input: An input is an image.
    """
    key = idempotency_key
    receipt = Receipt.of(caller, key, asked.model_dump_json().encode()) if key else None
    verdicts = submit(
        backend, caller, _comments(asked), store=asked.store, judged=False, receipt=receipt
    )
    metrics.count(verdicts)
    return Moderations(
        id=f"modr-{secrets.token_hex(12)}",
        model=verdicts[0].models.screen or "werdykt",
        results=[_moderation(verdict) for verdict in verdicts],
    )


def _comments(asked: ModerationRequest) -> list[Comment]:
    """Strings are separate inputs; parts make up one."""
    items = [asked.input] if isinstance(asked.input, str) else asked.input
    parts = [item for item in items if isinstance(item, Part)]
    if any(part.type != "text" for part in parts):
        raise RefusedError(
            400, "unsupported_input", "Werdykt reads only text. Leave the images out."
        )
    texts = ["\n".join(part.text for part in parts)] if parts else map(str, items)
    return [Comment(text=text) for text in texts]


def _moderation(verdict: Verdict) -> Moderation:
    """A comment that could not be read is flagged, though in no category."""
    given = dict(verdict.categories) | dict(verdict.signals) | {"toxicity": verdict.counted_score}
    ours = {name: score for name, score in given.items() if score is not None}
    scores = {
        name: min(ours[part] for part in parts)
        for name, parts in _CATEGORIES.items()
        if parts and ours.keys() >= set(parts)
    }
    self_harm = verdict.found("self_harm")
    flagged = verdict.label == "toxic" or verdict.action != "publish" or self_harm
    marks = {name: flagged and scores.get(name, 0) >= LIKELY for name in _CATEGORIES}
    marks |= dict.fromkeys(("self-harm", "self-harm/intent"), self_harm)
    return Moderation(
        flagged=flagged,
        categories=marks | {"harassment": verdict.label == "toxic"},
        category_scores={name: scores.get(name, 0) for name in _CATEGORIES},
        category_applied_input_types={
            name: ["text"] if name in scores else [] for name in _CATEGORIES
        },
        werdykt=verdict,
    )
