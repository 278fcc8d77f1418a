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
    type: Text | None = None


class ArticleAndParentComment(Wire):
    article: TextEntry | None = None
    parent_comment: TextEntry | None = None


class Context(Wire):
    entries: list[TextEntry] | None = None
    article_and_parent_comment: ArticleAndParentComment | None = None


class AttributeParameters(Wire):
    score_type: Text | None = None
    score_threshold: float | None = None


class Score(Wire):
    value: Probability = 0
    type: Text | None = "PROBABILITY"


class SpanScore(Wire):
    """Offsets count UTF-16 units."""

    begin: Annotated[int, Field(ge=0)] | None = None
    end: Annotated[int, Field(ge=0)] | None = None
    score: Score


class AttributeScores(Wire):
    summary_score: Score | None = None
    span_scores: list[SpanScore] | None = None


class _Request(Wire):
    comment: TextEntry = TextEntry()
    context: Context | None = None
    languages: list[Text] | None = None
    client_token: Text | None = None


class AnalyzeCommentRequest(_Request):
    requested_attributes: dict[Text, AttributeParameters | None] | None = None
    span_annotations: bool | None = None
    do_not_store: bool | None = None
    drop_unsupported_attributes: bool | None = None


class AnalyzeCommentResponse(Wire):
    attribute_scores: dict[str, AttributeScores]
    languages: list[str]
    detected_languages: list[str]
    client_token: str | None = None


class SuggestCommentScoreRequest(_Request):
    attribute_scores: Annotated[dict[Text, AttributeScores], Field(min_length=1)]


class SuggestCommentScoreResponse(Wire):
    detected_languages: list[str]
    requested_languages: list[str] | None = None
    client_token: str | None = None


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
