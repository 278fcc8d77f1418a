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
    """As its author wrote it, markup and all. One of over 50,000 characters gets an `error`."""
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
    """Your id for the writer. It lets moderators see their record, and you export or erase their
    comments."""
    thread: Name | None = None
    """Your id for the article or topic, by which moderators can search and vote in bulk."""
    url: Annotated[str, Field(max_length=2000), BeforeValidator(encodable)] | None = None
    """The page that it stands on. Moderators can open it, and links to its host are not taken for
    outside links."""
    created_at: datetime | None = None
    """When it was written. It is kept with the verdict, which has its own `received_at`."""


class Span(Value):
    """Words that the verdict rests on. `text[start:end]`, in code points of the text as sent."""

    start: int
    """Where it begins: code points of the text as sent, from 0. JavaScript counts UTF-16 units, so
    index `[...text]` there."""
    end: int
    """Just past its last code point."""
    text: str
    """The words as they were sent, with any disguise."""
    score: float
    """From 0 to 1: how strongly they count. A listed word has 1."""
    source: Source
    """Who marked them: the fast model (`screen`), the language model (`judge`), a word list
    (`policy`) or the model learned from your moderators (`site`)."""
    score_without: float | None = None
    """In a deep analysis: the screen's score for the comment with these words removed."""


class Excerpt(Value):
    """`text[start:end]`, in code points of the text as sent."""

    start: int
    """Where it begins: code points of the text as sent, from 0. JavaScript counts UTF-16 units, so
    index `[...text]` there."""
    end: int
    """Just past its last code point."""
    text: str
    """What was found. It may be personal data, so keep it out of logs."""


class Finding(Value):
    """What a check found. It can make the action stricter, and never changes the score."""

    check: str
    """`threat`, `self_harm`, `personal_data`, `spam`, `blocked_word` or `repeat`; more may come."""
    kind: str
    """What sort of it, such as `phone` or `pesel`."""
    rule: str
    """The id of the rule that it breaks. `self_harm` breaks none, and gives its own name."""
    action: Literal["review", "hold", "reject"]
    """What the policy does about this check. `review` publishes the comment, and queues it too."""
    score: float
    """From 0 to 1: how sure the check is."""
    message: str
    """What was found, in a sentence for a person."""
    spans: list[Excerpt] = []
    """Where it is. Empty if the finding is about the comment as a whole."""


class Categories(Value):
    """The probability of each kind of abuse; null where it was not assessed."""

    insult: float | None = None
    """Demeaning words aimed at somebody."""
    obscene: float | None = None
    """Swearing or vulgar words, whoever they are aimed at."""
    threat: float | None = None
    """A wish or an intent to hurt somebody."""
    identity_attack: float | None = None
    """Hatred for a nationality, race, religion, gender, orientation or disability."""
    severe_toxicity: float | None = None
    """Abuse of the most hateful kind. The built-in screen does not assess it."""
    sexual_explicit: float | None = None
    """Lewd talk of sexual acts or body parts."""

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
    """That the author speaks of hurting or killing themselves."""
    spam: float | None = None
    """That it is an advert or a scam."""


class Notice(Value):
    """An error, a warning or a reason. New codes may appear."""

    code: str
    """A stable name for a program to act on."""
    message: str
    """The same in a sentence, for a person. It may quote the comment, so escape it."""


class Disagreement(Value):
    """How far raters would split: 0 if all agree, 1 if half say toxic."""

    estimate: float
    """The model's best guess, from 0 to 1."""
    low: float | None = None
    """The lower end of an interval that misses the truth as often as the policy's `miss_rate`. Null
    without a calibration."""
    high: float | None = None
    """Its upper end, or null likewise."""


class Models(Value):
    screen: str | None = None
    """The fast model that reads every comment. Null if this one was empty or could not be read."""
    second_reader: str | None = None
    """The larger model, for flagged and disputed comments. Null if it did not read this one."""
    judge: str | None = None
    """The language model that was heard. Null if none was."""
    prompt: str | None = None
    """The version of the instructions that the judge had."""
    site: str | None = None
    """The model learned from your moderators' decisions. Null if none took part."""


class Usage(Value):
    input_tokens: int = 0
    """Sent to the judge for this comment, instructions included."""
    output_tokens: int = 0
    """Written by the judge, its thinking included."""
    cost_usd: float | None = None
    """Estimated from the tokens, in US dollars. Null if the model has no known price."""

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
    """Whom the words are aimed at: `person`, `group`, `self`, `thing` or `nobody`."""
    quoted: bool
    """The offensive words are somebody else's, and only cited."""
    self_directed: bool
    """The author speaks against themselves."""
    case_for_toxic: str | None
    """The best argument against the comment. Null if it quoted words that are not there."""
    case_for_non_toxic: str | None
    """The best argument in its favour, or null likewise."""


class Opinion(Value):
    """What the judge said, and how much it counted."""

    score: float
    """The judge's own probability of "toxic", before it is blended with the screen's."""
    trust: float
    """Its weight in the verdict's `score`. At 0, it changed nothing."""
    ironic: bool
    """The judge thinks that the comment means the opposite of what it says."""
    rationale: str | None
    """The judge's reason, in its own words. Null if it quoted words that are not in the comment."""
    reasoning: Reasoning | None = None
    """Null except in a deep analysis."""
    usage: Usage = Usage()
    """What asking the judge took."""


class Sentence(Value):
    start: int
    """Where it begins: code points of the text as sent, from 0. JavaScript counts UTF-16 units, so
    index `[...text]` there."""
    end: int
    """Just past its last code point."""
    score: float
    """The screen's probability of "toxic" for this sentence alone."""


class Verdict(Value):
    """What Werdykt makes of one comment. Act on `action`; the rest says why."""

    id: str | int | None = None
    """The comment's `id`, echoed. Null if it had none."""
    ref: str | None = None
    """The site's permanent name for the comment. Null if it gave none."""
    verdict_id: str | None = None
    """Keep it, to dispute, report, decide or erase the comment. Null when nothing was stored."""
    text: str
    """The comment as it was sent. It is untrusted, so escape it."""
    language: str | None = None
    """An ISO 639 code, as given or detected. Null if it could not be told. A comment that is
    neither `pl` nor `en` is scored, and sent to review."""
    label: Label | None = None
    """The score in a word, by the policy's thresholds, unless a word list or a moderator overruled
    it. Null only beside an `error`."""
    score: float | None = None
    """The probability of "toxic" if half of all comments were toxic. Null beside an `error`. No
    moderator or check changes it."""
    action: Action
    """What the site should do now: show the comment (`publish`), hide it until a person decides
    (`hold`), or refuse it (`reject`)."""
    categories: Categories = Categories()
    """The kinds of abuse, each from 0 to 1. Several may apply."""
    signals: Signals = Signals()
    """Self-harm and spam, each from 0 to 1. What came of them is in `findings`."""
    spans: list[Span] = []
    """The words to highlight. Empty if the comment is harmless, or no words stand out."""
    findings: list[Finding] = []
    """What the checks found, such as a threat, personal data or spam. Usually empty."""
    rationale: str | None = None
    """The reason, in a sentence or two. It quotes the comment, so escape it."""
    ironic: bool | None = None
    """Whether it seems to mean the opposite of what it says. Null if that was not assessed."""
    target: Target | None = None
    """Whom a flagged comment attacks, if the model can tell."""
    excuse: Excuse | None = None
    """Why a rude word did no harm, if the model can tell."""
    decided_by: Decider = "screen"
    """Who had the last word: the fast model (`screen`), the language model (`judge`), a check, word
    list or fallback (`policy`), or a person (`moderator`)."""
    models: Models = Models()
    """Which models read it, by name and version."""
    uncertainty: float | None = None
    """From 0, for a model that is sure, to 1. Doubts are queued by it. Null beside an `error`."""
    label_set: list[Side] | None = None
    """The labels that cannot be ruled out at the policy's `miss_rate`. With both, the model does
    not know. Null without a calibration for the language."""
    disagreement: Disagreement | None = None
    """How far people would split over it. Null if not assessed, as for Polish."""
    needs_review: bool = False
    """It waits for a moderator, so its `action` may change. Where nothing is stored: it deserves
    one."""
    review_reasons: list[Notice] = []
    """Why it was queued, such as `held`, `threat`, `disputed` or `audit`."""
    warnings: list[Notice] = []
    """What is worth knowing, but did not stop the analysis, such as a judge that gave no answer."""
    error: Notice | None = None
    """Why it could not be analysed; it is then held, never passed. Null if all went well."""
    screen_score: float | None = None
    """The score before the judge was heard. Without a judge, it equals `score`."""
    score_of_rest: float | None = None
    """Beside words of self-harm: the score without them, which the label and the action follow.
    `categories` and `spans` then leave those words out too."""
    gate: Notice | None = None
    """Why the comment was sent to the judge. Null if it was not."""
    opinion: Opinion | None = None
    """What the judge said. Null if it was not asked, or gave no usable answer."""
    sentences: list[Sentence] | None = None
    """In a deep analysis: the screen's score for each sentence alone."""
    policy_version: int | None = None
    """The version of the policy that it was analysed under; 0 is the defaults. Null outside a
    server."""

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
    """How many comments were sent: the sum of the next four."""
    toxic: int
    """How many got the label `toxic`. A check may hold others too."""
    borderline: int
    """How many lie between `toxic` and `non-toxic`."""
    non_toxic: int
    """How many got the label `non-toxic`."""
    failed: int
    """How many have an `error`, and no label."""
    judged: int
    """How many have the judge's `opinion`."""
    seconds: float
    """How long the analysis and the storing took."""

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
    """One a comment, in the order sent."""
    summary: Summary
    """The results, counted."""
