"""The words that all the rest uses: a comment goes in, a verdict comes out."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetCoreSchemaHandler

MOST_COMMENTS = 1_000
MOST_CHARACTERS = 50_000
LIKELY = 0.5

_OTHER_NAMES = {"pol": "pl", "polish": "pl", "eng": "en", "english": "en", "auto": "", "und": ""}
LONGEST_NAME = 500
_SURROGATE = re.compile("[\ud800-\udfff]")


def encodable(value: Any) -> Any:
    """Half an emoji, as left by cutting a JavaScript string, becomes U+FFFD in the same place."""
    if not isinstance(value, str) or value.isascii():
        return value
    return _SURROGATE.sub("\ufffd", value)


def _as_name(value: Any) -> Any:
    return str(value) if type(value) is int else encodable(value)


def _as_language(value: Any) -> Any:
    """`pl-PL`, `PL`, `pol` and `Polish` are `pl`."""
    if not isinstance(value, str):
        return value
    code = re.split("[-_]", value.strip().lower())[0]
    return _OTHER_NAMES.get(code, code) or None


Text = Annotated[str, BeforeValidator(encodable)]
Name = Annotated[
    str, Field(max_length=LONGEST_NAME, pattern=r"^[^\x00]*$"), BeforeValidator(_as_name)
]
Language = Annotated[
    Annotated[str, Field(pattern="^[a-z]{2,3}$")] | None, BeforeValidator(_as_language)
]
Probability = Annotated[float, Field(ge=0, le=1)]
Tongue = Literal["pl", "en"]  # the languages that Werdykt writes in
Label = Literal["non-toxic", "borderline", "toxic"]
Side = Literal["toxic", "non-toxic"]
Action = Literal["publish", "hold", "reject"]
Decider = Literal["screen", "judge", "policy", "moderator"]
Format = Literal["auto", "text", "html", "markdown", "bbcode"]
Target = Literal["reader", "person", "group"]
Excuse = Literal["quoted", "denied", "author", "nobody"]
Source = Literal["screen", "judge", "policy", "site"]


def strictest(actions: Iterable[Action]) -> Action:
    return max(actions, key=get_args(Action).index)


def _fail_fast(schema: Any) -> None:
    """A collection reports its first bad item alone: each error costs a kilobyte or more."""
    if isinstance(schema, dict):
        if schema.get("type") in ("list", "tuple", "set", "frozenset", "dict"):
            schema["fail_fast"] = True
        _fail_fast([part for name, part in schema.items() if name != "default"])
    elif isinstance(schema, list | tuple):
        for part in schema:
            _fail_fast(part)


class Value(BaseModel):
    """An immutable record whose errors never repeat the comment."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True, use_attribute_docstrings=True)

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> Any:
        _fail_fast(schema := handler(source))
        return schema


class Comment(Value):
    text: Text
    id: Text | int | None = None
    """Echoed in the verdict, and nothing more."""
    # The default is not written out, so that a retry still matches a receipt stored without it.
    format: Annotated[Format, BeforeValidator(lambda given: given or "auto")] = Field(
        default="auto", exclude_if=lambda given: given == "auto"
    )
    """The markup that `text` is in. `auto` reads any of them, and mixtures."""
    context: Text | None = None
    """The comment that this one answers. A judge reads it, and quotes are looked up in it."""
    language: Language = None
    """An ISO 639 code. Detected if absent."""
    ref: Name | None = None
    """The site's permanent name for the comment. The same `ref` with new text is an edit."""
    author: Name | None = None
    thread: Name | None = None
    url: Annotated[str, Field(max_length=2000), BeforeValidator(encodable)] | None = None
    created_at: datetime | None = None


class Span(Value):
    """Words that the verdict rests on. `text[start:end]`, in code points of the text as sent."""

    start: int
    end: int
    text: str
    score: float
    source: Source
    score_without: float | None = None
    """In a deep analysis: the screen's score for the comment with these words removed."""


class Excerpt(Value):
    """`text[start:end]`, in code points of the text as sent."""

    start: int
    end: int
    text: str


class Finding(Value):
    """What a check found. It can make the action stricter, and never changes the score."""

    check: str
    """`threat`, `self_harm`, `personal_data`, `spam`, `blocked_word` or `repeat`; more may come."""
    kind: str
    """What sort of it, such as `phone` or `pesel`."""
    rule: str
    """The id of the rule that it breaks. `self_harm` breaks none, and gives its own name."""
    action: Literal["review", "hold", "reject"]
    score: float
    message: str
    spans: list[Excerpt] = []


class Categories(Value):
    """The probability of each kind of abuse; null where it was not assessed."""

    insult: float | None = None
    obscene: float | None = None
    threat: float | None = None
    identity_attack: float | None = None
    severe_toxicity: float | None = None
    sexual_explicit: float | None = None

    def assessed(self) -> dict[str, float]:
        return {name: score for name, score in self if score is not None}

    def likely(self) -> list[str]:
        """The likeliest first."""
        scores = self.assessed()
        return sorted((name for name in scores if scores[name] >= LIKELY), key=lambda n: -scores[n])


CATEGORIES = tuple(Categories.model_fields)


class Signals(Value):
    """The probability of what is no abuse, but has a check; null where it was not assessed."""

    self_harm: float | None = None
    spam: float | None = None


class Notice(Value):
    """An error, a warning or a reason. New codes may appear."""

    code: str
    message: str


class Disagreement(Value):
    """How far raters would split: 0 if all agree, 1 if half say toxic."""

    estimate: float
    low: float | None = None
    high: float | None = None


class Models(Value):
    screen: str | None = None
    second_reader: str | None = None
    """Null if it did not read this comment."""
    judge: str | None = None
    prompt: str | None = None
    site: str | None = None


class Usage(Value):
    input_tokens: int = 0
    output_tokens: int = 0
    """Thinking included."""
    cost_usd: float | None = None

    def __add__(self, other: Self) -> Self:
        costs = [usage.cost_usd for usage in (self, other) if usage.cost_usd is not None]
        return self.but(
            input_tokens=self.input_tokens + other.input_tokens,
            output_tokens=self.output_tokens + other.output_tokens,
            cost_usd=sum(costs) if costs else None,
        )


class Reasoning(Value):
    """What a judge weighed in a deep analysis."""

    target: str
    quoted: bool
    self_directed: bool
    case_for_toxic: str | None
    case_for_non_toxic: str | None


class Opinion(Value):
    """What the judge said, and how much it counted."""

    score: float
    trust: float
    ironic: bool
    rationale: str | None
    """Null if it quoted words that are not in the comment."""
    reasoning: Reasoning | None = None
    usage: Usage = Usage()


class Sentence(Value):
    start: int
    end: int
    score: float


class Verdict(Value):
    id: str | int | None = None
    ref: str | None = None
    verdict_id: str | None = None
    """Null when nothing was stored."""
    text: str
    language: str | None = None
    label: Label | None = None
    """Null only beside an `error`."""
    score: float | None = None
    """The probability of "toxic" if half of all comments were toxic."""
    action: Action
    """What the site should do now."""
    categories: Categories = Categories()
    signals: Signals = Signals()
    spans: list[Span] = []
    findings: list[Finding] = []
    rationale: str | None = None
    ironic: bool | None = None
    target: Target | None = None
    """Whom a flagged comment attacks, if the model can tell."""
    excuse: Excuse | None = None
    """Why a rude word did no harm, if the model can tell."""
    decided_by: Decider = "screen"
    models: Models = Models()
    uncertainty: float | None = None
    label_set: list[Side] | None = None
    disagreement: Disagreement | None = None
    needs_review: bool = False
    review_reasons: list[Notice] = []
    warnings: list[Notice] = []
    error: Notice | None = None
    screen_score: float | None = None
    """The score before the judge was heard."""
    score_of_rest: float | None = None
    """Beside words of self-harm: the score without them, which the label and the action follow.
    `categories` and `spans` then leave those words out too."""
    gate: Notice | None = None
    """Why the comment was sent to the judge."""
    opinion: Opinion | None = None
    sentences: list[Sentence] | None = None
    """In a deep analysis: the screen's score for each sentence alone."""
    policy_version: int | None = None

    @property
    def judge_failed(self) -> bool:
        """The judge was asked, and gave no usable answer."""
        return self.gate is not None and self.opinion is None

    @property
    def counted_score(self) -> float | None:
        """What counts against the comment."""
        return self.score if self.score_of_rest is None else self.score_of_rest

    def found(self, check: str) -> bool:
        return any(finding.check == check for finding in self.findings)

    def warns(self, code: str) -> bool:
        return any(warning.code == code for warning in self.warnings)


class Summary(Value):
    total: int
    toxic: int
    borderline: int
    non_toxic: int
    failed: int
    judged: int
    seconds: float

    @classmethod
    def of(cls, verdicts: Sequence[Verdict], seconds: float) -> Self:
        labels = [verdict.label for verdict in verdicts]
        return cls(
            total=len(labels),
            toxic=labels.count("toxic"),
            borderline=labels.count("borderline"),
            non_toxic=labels.count("non-toxic"),
            failed=labels.count(None),
            judged=sum(verdict.opinion is not None for verdict in verdicts),
            seconds=round(seconds, 3),
        )


class Analysis(Value):
    results: list[Verdict]
    summary: Summary
