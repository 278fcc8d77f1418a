"""Perspective's routes. Coral waits only 800 ms, so the judge is never asked."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request
from fastapi.security import APIKeyQuery

from werdykt.api.compat.perspective_wire import (
    AnalyzeCommentRequest,
    AnalyzeCommentResponse,
    AttributeParameters,
    AttributeScores,
    PerspectiveError,
    Score,
    SpanScore,
    SuggestCommentScoreRequest,
    SuggestCommentScoreResponse,
    discovery_document,
)
from werdykt.api.dependencies import ADMITTED, TheBackend, TheMetrics, Token, identified
from werdykt.errors import RefusedError
from werdykt.moderation.disputes import suggest
from werdykt.moderation.submit import submit
from werdykt.pipelines.deep import scored_sentences
from werdykt.records import Caller
from werdykt.text.passage import Passage
from werdykt.verdict import Comment, Format, Sentence, Side, Verdict

router = APIRouter(tags=["Perspective"])

_MOST_BYTES = 20_480
_OURS = {
    "TOXICITY": "toxicity", "TOXICITY_FAST": "toxicity", "SEVERE_TOXICITY": "severe_toxicity",
    "IDENTITY_ATTACK": "identity_attack", "INSULT": "insult", "PROFANITY": "obscene",
    "OBSCENE": "obscene", "THREAT": "threat", "SEXUALLY_EXPLICIT": "sexual_explicit",
    "SPAM": "spam",
}  # fmt: skip
_NOT_ASSESSED = {
    "FLIRTATION", "ATTACK_ON_AUTHOR", "ATTACK_ON_COMMENTER", "INCOHERENT", "INFLAMMATORY",
    "LIKELY_TO_REJECT", "UNSUBSTANTIAL", "AFFINITY", "ALIENATION", "COMPASSION",
    "CURIOSITY", "FEARMONGERING", "GENERALIZATION", "MORAL_OUTRAGE", "NUANCE", "PERSONAL_STORY",
    "REASONING", "RESPECT", "SCAPEGOATING",
}  # fmt: skip
_in_url = APIKeyQuery(name="key", auto_error=False, description="For Perspective's clients.")


def _caller(request: Request, token: Token, key: Annotated[str | None, Depends(_in_url)]) -> Caller:
    return identified(request, key or token or request.headers.get("x-goog-api-key"))


PerspectiveCaller = Annotated[Caller, Depends(_caller)]


@router.get("/$discovery/rest")
async def discovery(request: Request, backend: TheBackend) -> dict[str, Any]:
    """Get the discovery document.

    Google's client libraries load it first, and then call the address in it. Behind a proxy, set
    `WERDYKT_PUBLIC_URL`.
    """
    return discovery_document(
        (backend.settings.public_url or str(request.base_url)).rstrip("/") + "/"
    )


@router.post(
    "/v1alpha1/comments:analyze", dependencies=[ADMITTED], response_model_exclude_none=True
)
def analyze_comment(
    asked: AnalyzeCommentRequest,
    caller: PerspectiveCaller,
    backend: TheBackend,
    metrics: TheMetrics,
) -> AnalyzeCommentResponse:
    """Score a comment, as Perspective does.

    It gives bare scores, and never waits for the judge. They run higher than Perspective's, so
    choose your threshold anew. Attributes that Werdykt does not assess are left out. The key may
    also come as `?key=`.

    Errors:
        400 COMMENT_EMPTY: The comment has no text.
        400 COMMENT_TOO_LONG: The text is over 20,480 bytes.
        400 NO_REQUESTED_ATTRIBUTES: No attribute was asked for.
        400 LANGUAGE_NOT_SUPPORTED_BY_ATTRIBUTE: `languages` has another than `pl` and `en`.
        400 INVALID_REQUEST: An attribute or a type is unknown, or no attribute is assessed.
    """
    comment, wanted = _comment(asked), _attributes(asked)
    # Coral says "en" on a Polish site, so the list is checked but the text decides.
    unsupported = [
        code for code in asked.languages or () if code.lower()[:3].strip("-_") not in ("pl", "en")
    ]
    if unsupported and not asked.drop_unsupported_attributes:
        raise _language_error(next(iter(wanted)), unsupported)
    (verdict,) = submit(backend, caller, [comment], store=not asked.do_not_store, judged=False)
    metrics.count([verdict])
    if verdict.error:
        raise RefusedError(500, verdict.error.code, verdict.error.message)
    if comment.format == "auto" and verdict.warns("abusive_quote"):
        # The caller named no markup, and acts on scores alone: a `>` must not hide abuse from it.
        comment = comment.but(format="text")
        (verdict,) = submit(backend, caller, [comment], store=False, judged=False)
    scores = {} if unsupported else _scores(verdict, wanted)
    if not scores and not asked.drop_unsupported_attributes:
        raise PerspectiveError(
            "INVALID_REQUEST", f"Werdykt does not assess {', '.join(wanted)}. Ask for TOXICITY."
        )
    sentences = (
        scored_sentences(verdict, backend.pipeline().screen, comment.format)
        if asked.span_annotations
        else None
    )
    detected = [verdict.language or "en"]
    return AnalyzeCommentResponse(
        attribute_scores={
            name: _attribute(
                verdict.text, score, wanted[name], sentences if _ours(name) == "toxicity" else None
            )
            for name, score in scores.items()
            if score >= (wanted[name].score_threshold or 0)
        },
        languages=asked.languages or detected,
        detected_languages=detected,
        client_token=asked.client_token,
    )


@router.post(
    "/v1alpha1/comments:suggestscore", dependencies=[ADMITTED], response_model_exclude_none=True
)
def suggest_score(
    asked: SuggestCommentScoreRequest, caller: PerspectiveCaller, backend: TheBackend
) -> SuggestCommentScoreResponse:
    """Suggest a better score.

    The comment is stored. If the suggestion contradicts the model, the case goes to a moderator,
    whose decision is what gets learned.

    Errors:
        400 COMMENT_EMPTY: The comment has no text.
        400 COMMENT_TOO_LONG: The text is over 20,480 bytes.
        400 INVALID_REQUEST: An attribute has neither a summary score nor whole span scores.
    """
    comment = _comment(asked)
    if label := _suggested(asked):
        suggest(backend, caller, comment, label)
    return SuggestCommentScoreResponse(
        detected_languages=[Passage.of(comment.text, markup=comment.format).language or "en"],
        requested_languages=asked.languages,
        client_token=asked.client_token,
    )


def _comment(asked: AnalyzeCommentRequest | SuggestCommentScoreRequest) -> Comment:
    text, context = asked.comment.text, asked.context
    if not text:
        raise PerspectiveError("COMMENT_EMPTY", "Comment must be non-empty.")
    if (size := len(text.encode())) > _MOST_BYTES:
        raise PerspectiveError(
            "COMMENT_TOO_LONG",
            f"Comment text was too many bytes. Value ({size}) exceeded limit ({_MOST_BYTES}).",
        )
    formats: dict[str | None, Format] = {
        None: "auto", "TEXT_TYPE_UNSPECIFIED": "auto", "PLAIN_TEXT": "text", "HTML": "html",
    }  # fmt: skip
    if asked.comment.type not in formats:
        raise PerspectiveError("INVALID_REQUEST", "comment.type must be PLAIN_TEXT or HTML.")
    pair = context.article_and_parent_comment if context else None
    if context and context.entries and pair:
        raise PerspectiveError(
            "INVALID_REQUEST",
            "Context can have either entries or article_and_parent_comment, but not both.",
        )
    return Comment(
        text=text,
        format=formats[asked.comment.type],
        context=pair.parent_comment.text if pair and pair.parent_comment else None,
    )


def _attributes(asked: AnalyzeCommentRequest) -> dict[str, AttributeParameters]:
    wanted = {
        name: options or AttributeParameters()
        for name, options in (asked.requested_attributes or {}).items()
    }
    if not wanted:
        raise PerspectiveError("NO_REQUESTED_ATTRIBUTES", "Missing requested_attributes")
    for name, options in wanted.items():
        if not _ours(name) and _plain(name) not in _NOT_ASSESSED:
            raise PerspectiveError("INVALID_REQUEST", f"Unknown requested attribute: {name}")
        if options.score_type not in (None, "PROBABILITY", "SCORE_TYPE_UNSPECIFIED"):
            raise PerspectiveError(
                "INVALID_REQUEST",
                f"Requested score type {options.score_type} is not supported by attribute {name}",
            )
    return wanted


def _plain(name: str) -> str:
    return name.partition("@")[0].removesuffix("_EXPERIMENTAL")


def _ours(name: str) -> str:
    return _OURS.get(_plain(name), "")


def _scores(verdict: Verdict, wanted: dict[str, AttributeParameters]) -> dict[str, float]:
    assessed = {"toxicity": verdict.score or 0, **verdict.categories.assessed()}
    if verdict.signals.spam is not None:
        assessed["spam"] = verdict.signals.spam
    for finding in verdict.findings:
        if finding.check == "threat":  # it may be in a quote, which the categories leave out
            assessed["threat"] = finding.score
    return {name: assessed[_ours(name)] for name in wanted if _ours(name) in assessed}


def _attribute(
    text: str, score: float, options: AttributeParameters, sentences: list[Sentence] | None
) -> AttributeScores:
    def units(position: int) -> int:
        return len(text[:position].encode("utf-16-le")) // 2

    spans = [
        SpanScore(begin=units(part.start), end=units(part.end), score=Score(value=part.score))
        for part in sentences or [Sentence(start=0, end=len(text), score=score)]
        if part.score >= (options.score_threshold or 0)
    ]
    return AttributeScores(summary_score=Score(value=score), span_scores=spans)


def _suggested(asked: SuggestCommentScoreRequest) -> Side | None:
    """A low score for one category does not make a comment harmless; a high one makes it toxic."""
    values = {}
    for name, given in asked.attribute_scores.items():
        spans = given.span_scores or []
        if not (given.summary_score or spans) or any(
            span.begin is None or span.end is None for span in spans
        ):
            raise PerspectiveError(
                "INVALID_REQUEST",
                f"{name} needs a summary score, or span scores with begin and end.",
            )
        values[_ours(name)] = (
            given.summary_score.value
            if given.summary_score
            else max(span.score.value for span in spans)
        )
    if any(ours not in ("", "spam") and value >= 0.5 for ours, value in values.items()):
        return "toxic"
    return "non-toxic" if "toxicity" in values else None


def _language_error(attribute: str, languages: list[str]) -> PerspectiveError:
    return PerspectiveError(
        "LANGUAGE_NOT_SUPPORTED_BY_ATTRIBUTE",
        f"Attribute {attribute} does not support request languages: {', '.join(languages)}",
        languageNotSupportedByAttributeError={
            "requestedLanguages": languages,
            "attribute": attribute,
        },
    )
