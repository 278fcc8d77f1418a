"""The shapes of Google's Perspective API and its errors, and the document that lists them."""

from typing import Annotated, Any

from pydantic import ConfigDict, Field
from pydantic.alias_generators import to_camel

from werdykt.errors import RefusedError
from werdykt.verdict import Probability, Text, Value

_STATUSES = {
    400: "INVALID_ARGUMENT", 401: "UNAUTHENTICATED", 403: "PERMISSION_DENIED", 404: "NOT_FOUND",
    429: "RESOURCE_EXHAUSTED", 503: "UNAVAILABLE",
}  # fmt: skip


class Wire(Value):
    """Real callers send both camelCase and snake_case."""

    model_config = ConfigDict(alias_generator=to_camel, validate_by_name=True)


class TextEntry(Wire):
    text: Text = ""
    """A comment's may have up to 20,480 bytes of UTF-8."""
    type: Text | None = None
    """`PLAIN_TEXT` or `HTML`. Without it, any markup is read."""


class ArticleAndParentComment(Wire):
    article: TextEntry | None = None
    """Accepted, and not read."""
    parent_comment: TextEntry | None = None
    """The comment that this one answers. An abusive quote found in it does not count."""


class Context(Wire):
    """Give one of the two."""

    entries: list[TextEntry] | None = None
    """Accepted, and not read."""
    article_and_parent_comment: ArticleAndParentComment | None = None
    """What the comment stands under."""


class AttributeParameters(Wire):
    score_type: Text | None = None
    """Only `PROBABILITY`, the default, is offered."""
    score_threshold: float | None = None
    """Leave scores below this out of the reply."""


class Score(Wire):
    value: Probability = 0
    """From 0 to 1. Werdykt's is the probability if half of all comments were toxic."""
    type: Text | None = "PROBABILITY"
    """Always `PROBABILITY` in a reply."""


class SpanScore(Wire):
    """Offsets count UTF-16 units."""

    begin: Annotated[int, Field(ge=0)] | None = None
    """Where the stretch starts, in UTF-16 units from 0."""
    end: Annotated[int, Field(ge=0)] | None = None
    """Just past its last unit."""
    score: Score
    """Of this stretch alone."""


class AttributeScores(Wire):
    summary_score: Score | None = None
    """Of the whole comment."""
    span_scores: list[SpanScore] | None = None
    """In a reply, one for the whole text; with `spanAnnotations`, one a sentence for `TOXICITY`."""


class _Request(Wire):
    comment: TextEntry = TextEntry()
    """The text to be scored. It must not be empty."""
    context: Context | None = None
    """What the comment answers."""
    languages: list[Text] | None = None
    """Only `pl` and `en` are scored, and the text itself decides between them."""
    client_token: Text | None = None
    """Echoed in the reply, and nothing more."""


class AnalyzeCommentRequest(_Request):
    requested_attributes: dict[Text, AttributeParameters | None] | None = None
    """At least one of `TOXICITY`, `INSULT`, `PROFANITY`, `OBSCENE`, `THREAT`, `IDENTITY_ATTACK`,
    `SEXUALLY_EXPLICIT` and `SPAM`, each with its options or `{}`."""
    span_annotations: bool | None = None
    """Also score each sentence, for `TOXICITY` only."""
    do_not_store: bool | None = None
    """Keep nothing. The comment then gets no queue, history or learning."""
    drop_unsupported_attributes: bool | None = None
    """Answer with no scores, in place of an error, if the language or every attribute is
    unsupported."""


class AnalyzeCommentResponse(Wire):
    attribute_scores: dict[str, AttributeScores]
    """By the names that were asked for. One that was not assessed is missing."""
    languages: list[str]
    """As the request gave them, or else as detected."""
    detected_languages: list[str]
    """The one language that the text was read in."""
    client_token: str | None = None
    """The request's own, if it had one."""


class SuggestCommentScoreRequest(_Request):
    attribute_scores: Annotated[dict[Text, AttributeScores], Field(min_length=1)]
    """What the scores should be. Any from 0.5 means toxic, a lower `TOXICITY` means harmless, and
    `SPAM` is ignored."""


class SuggestCommentScoreResponse(Wire):
    detected_languages: list[str]
    """The one language that the text was read in."""
    requested_languages: list[str] | None = None
    """The request's `languages`, if it had them."""
    client_token: str | None = None
    """The request's own, if it had one."""


class PerspectiveError(RefusedError):
    """`code` is Google's `errorType`."""

    def __init__(self, code: str, message: str, **details: Any) -> None:
        super().__init__(400, code, message)
        self.details = details


def error_body(status: int, error: RefusedError) -> dict[str, Any]:
    own = isinstance(error, PerspectiveError)
    detail = {
        "@type": "type.googleapis.com/google.commentanalyzer.v1alpha1.Error",
        "errorType": error.code if own else "INVALID_REQUEST",
        **getattr(error, "details", {}),
    }
    name = _STATUSES.get(status, "INTERNAL" if status >= 500 else "INVALID_ARGUMENT")
    return {"error": {"code": status, "status": name, "message": str(error), "details": [detail]}}


_METHODS: dict[str, tuple[type[Wire], type[Wire]]] = {
    "analyze": (AnalyzeCommentRequest, AnalyzeCommentResponse),
    "suggestscore": (SuggestCommentScoreRequest, SuggestCommentScoreResponse),
}


def discovery_document(root: str) -> dict[str, Any]:
    """It names no `auth` scopes: with them, a client without a key looks for Google credentials."""
    methods = {
        name: {
            "id": f"commentanalyzer.comments.{name}",
            "path": f"v1alpha1/comments:{name}",
            "httpMethod": "POST",
            "parameters": {},
            "parameterOrder": [],
            "request": {"$ref": request.__name__},
            "response": {"$ref": response.__name__},
        }
        for name, (request, response) in _METHODS.items()
    }
    return {
        "kind": "discovery#restDescription",
        "discoveryVersion": "v1",
        "id": "commentanalyzer:v1alpha1",
        "name": "commentanalyzer",
        "version": "v1alpha1",
        "protocol": "rest",
        "rootUrl": root,
        "baseUrl": root,
        "servicePath": "",
        "batchPath": "batch",
        "parameters": {"key": {"type": "string", "location": "query"}},
        "schemas": {model.__name__: _schema(model) for pair in _METHODS.values() for model in pair},
        "resources": {"comments": {"methods": methods}},
    }


def _schema(model: type[Wire]) -> dict[str, Any]:
    properties = {field.alias: {"type": "any"} for field in model.model_fields.values()}
    return {"id": model.__name__, "type": "object", "properties": properties}
