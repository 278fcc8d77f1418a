"""What a site decides for itself: thresholds, rules, word lists, and how much people can read."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, StringConstraints, model_validator
from pydantic_core import PydanticCustomError

from werdykt.errors import RefusedError
from werdykt.verdict import Action, Categories, Label, Probability, Signals, Tongue, Value

TOXICITY = "toxicity"  # the rule that the score is about
SPAM, PERSONAL_DATA, BLOCK_LIST = "spam", "personal_data", "block_list"
SELF_HARM = "self_harm"  # no offence, but a ground for hiding a comment that blames nobody
# The first release's client refuses fields that it does not know, so these travel only on request.
LATER_FIELDS = frozenset(
    {"review_share", "checks", "self_harm_from", "spam_from", "help_lines", "interval_method"}
)

Entry = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Paragraph = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
SetMethod = Literal["class-lac", "lac", "risk"]
CheckAction = Literal["off", "review", "hold", "reject"]


class Rule(Value):
    """A ground for rejecting a comment, as its author will read it."""

    id: Annotated[str, Field(pattern="^[a-z][a-z0-9_]{0,39}$")]
    """Its short name, by which votes, findings and word lists cite it."""
    en: Entry
    """Its wording in English."""
    pl: Entry
    """Its wording in Polish."""


_USUAL_RULES = (
    Rule(
        id=TOXICITY,
        en="No insults, threats, hatred or obscenity",
        pl="Zakaz obelg, gróźb, nienawiści i wulgarności",
    ),
    Rule(id=SPAM, en="No spam or advertising", pl="Zakaz spamu i reklam"),
    Rule(
        id=PERSONAL_DATA,
        en="No personal data of others",
        pl="Zakaz ujawniania cudzych danych osobowych",
    ),
)
_BLOCK_LIST_RULE = Rule(
    id=BLOCK_LIST, en="No words that the site has banned", pl="Zakaz słów niedozwolonych w serwisie"
)
_SELF_HARM_RULE = Rule(
    id=SELF_HARM,
    en="Hidden out of care; no rule was broken",
    pl="Ukryty z troski; nie złamano żadnej zasady",
)


class HelpLines(Value):
    """Where an author who may harm themselves can turn, by the language of the statement."""

    model_config = ConfigDict(extra="forbid")

    en: Paragraph = (
        "If you are in danger now, call 112 (EU), 999 (UK) or 911 (US and Canada). "
        "To talk at any hour, call Samaritans on 116 123 (UK and Ireland), "
        "or call or text 988 (US and Canada)."
    )
    """Shown in an English statement of reasons."""
    pl: Paragraph = (
        "Jeśli Twoje życie jest teraz zagrożone, zadzwoń pod 112. "
        "Bezpłatnie porozmawiasz pod numerami 116 123 i 800 70 2222, "
        "a jeśli masz mniej niż 18 lat, pod 116 111."
    )
    """Shown in a Polish one."""


class Checks(Value):
    """What becomes of a comment in which each check finds something.

    `review` publishes it, and also queues it.
    """

    model_config = ConfigDict(extra="forbid")

    threat: CheckAction = "hold"
    """A threat of violence against somebody else."""
    self_harm: CheckAction = "review"
    """Signs that the author may harm themselves."""
    personal_data: CheckAction = "hold"
    """A phone number, an address, an identity number or the like."""
    spam: CheckAction = "hold"
    """Advertising, or a scam."""
    blocked_word: CheckAction = "hold"
    """An entry of the `block` list."""
    repeat: CheckAction = "hold"
    """A copy or a near copy of other comments."""


class Policy(Value):
    # A misspelt threshold must not pass unnoticed. Stored and received policies are read with
    # `extra="ignore"`, since a later release may have written them.
    model_config = ConfigDict(extra="forbid")

    version: int | None = None
    """It rises with each change; 0 is the defaults. In a `PUT`, the version that you edited."""

    borderline_from: Probability = 0.4
    """A comment is labelled `borderline` from this score."""
    toxic_from: Probability = 0.6
    """It is labelled `toxic` from this score. A label alone holds nothing."""
    hold_from: Probability = 0.8
    """It is held for a person from this score."""
    reject_from: Probability | None = None
    """It is rejected from this score. Null: no score rejects without a person."""
    threat_from: Probability = 0.5
    """The `threat` check fires from this `threat` score."""
    self_harm_from: Probability = 0.4
    """The `self_harm` check fires from this `self_harm` signal."""
    spam_from: Probability = 0.5
    """The `spam` check fires from this `spam` signal, or from 0.7 of it beside an outside link."""
    checks: Checks = Checks()
    """What each check does when it finds something."""
    help_lines: HelpLines = HelpLines()
    """What a statement of reasons tells an author who may harm themselves."""

    rules: Annotated[tuple[Rule, ...], Field(max_length=100)] = _USUAL_RULES
    """The grounds for rejecting a comment. One of them must be `toxicity`."""
    block: Annotated[tuple[Entry, ...], Field(max_length=50_000)] = ()
    """Words, phrases, stems (`kasyn*`), domains and symbols; `kasyn* => spam` names a rule."""
    allow: Annotated[tuple[Entry, ...], Field(max_length=50_000)] = ()
    """Words and phrases that never count against a comment. The rest of it still does."""

    votes_needed: Annotated[int, Field(ge=1, le=9)] = 1
    """How many moderators' votes settle a case."""
    wait_hours: Annotated[float, Field(gt=0, le=8760)] = 72
    """How long a case may wait for a person."""
    fallback: Action = "hold"
    """What becomes of a held comment that nobody has read within `wait_hours`."""
    appeal_address: Annotated[str, Field(max_length=500)] = ""
    """Where authors appeal; statements of reasons give it."""

    capacity: Annotated[int, Field(ge=1, le=1_000_000)] = 1000
    """How many cases the moderators can read in a day. It cuts only the audit and doubts."""
    review_share: Probability = 0.03
    """The share of a site's comments that the model's doubt alone may queue."""
    reserved_share: Probability = 0.1
    """Of the capacity, kept from the model's doubts, for the audit and the rest."""
    rank_by: Literal["uncertainty", "toxicity"] = "uncertainty"
    """Which doubts are read first: the least certain, or the most toxic."""
    uncertainty: Literal["margin", "ensemble"] = "margin"
    """What a verdict's `uncertainty` measures: how near its score is to 0.5 (`margin`), or how far
    five small models differ (`ensemble`)."""
    sets: SetMethod = "class-lac"
    """What label sets promise: to hold the truth for toxic and for clean comments alike
    (`class-lac`), for all together (`lac`), or for toxic ones (`risk`)."""
    miss_rate: Annotated[float, Field(ge=0.01, le=0.5)] = 0.1
    """How often a label set, or a disagreement interval, may miss the truth."""
    intervals: Literal["normalised", "absolute"] = "normalised"
    """`absolute` disagreement intervals have one width. Others follow `interval_method`."""
    interval_method: Literal["upper", "normalised", "gamma", "r2ccp"] = "upper"
    """How a disagreement interval is drawn, unless `intervals` is `absolute`. With `upper`, its low
    end is always 0, and fewer comments reach `ambiguity`."""
    ambiguity: Probability | None = 0.8
    """Review a comment whose disagreement interval reaches this. Null: never."""
    audit_share: Probability = 0.005
    """Of all comments, picked at random for a person to read."""

    reports_needed: Annotated[int, Field(ge=1, le=1000)] = 3
    """This many different readers bring a comment to a person, whatever the model thinks."""
    report_normal_below: Probability = 0.8
    """One report is enough if p(normal) is below this."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.borderline_from > self.toxic_from:
            raise PydanticCustomError("label_order", "borderline_from must not be above toxic_from")
        if self.reject_from is not None and self.reject_from < self.hold_from:
            raise PydanticCustomError("action_order", "reject_from must not be below hold_from")
        ids = [rule.id for rule in self.rules]
        if TOXICITY not in ids or len(set(ids)) < len(ids):
            message = 'rules need distinct ids, and one of them must be "toxicity"'
            raise PydanticCustomError("rule_ids", message)
        return self

    @property
    def intervals_in_force(self) -> str:
        """Two fields choose it, since the first release's client knows two values of the one."""
        return "absolute" if self.intervals == "absolute" else self.interval_method

    def check_rule(self, rule: str | None) -> None:
        """The checks cite `spam` and `self_harm` whatever the site has written down."""
        known = [each.id for each in self.rules]
        if rule and rule not in (*known, SPAM, SELF_HARM):
            message = f"The site has no such rule. Use one of: {', '.join(known)}."
            raise RefusedError(422, "unknown_rule", message)

    def wording(self, rule: str, tongue: Tongue) -> str:
        """A check may cite a usual rule that the site has not written down."""
        known = (*self.rules, *_USUAL_RULES, _BLOCK_LIST_RULE, _SELF_HARM_RULE)
        return next((str(getattr(each, tongue)) for each in known if each.id == rule), rule)

    def is_threat(self, categories: Categories) -> bool:
        return categories.threat is not None and categories.threat >= self.threat_from

    def is_self_harm(self, signals: Signals) -> bool:
        return signals.self_harm is not None and signals.self_harm >= self.self_harm_from

    def is_own_harm(self, categories: Categories, signals: Signals) -> bool:
        """Its violence is likelier meant for the author than for anybody else."""
        return self.is_self_harm(signals) and (signals.self_harm or 0) > (categories.threat or 0)

    def passes(self, score: float) -> bool:
        return self.label(score) == "non-toxic" and self.action(score) == "publish"

    def flags(self, score: float, categories: Categories) -> bool:
        """For its score, or as a threat."""
        return not self.passes(score) or self.is_threat(categories)

    def label(self, score: float) -> Label:
        if score >= self.toxic_from:
            return "toxic"
        return "borderline" if score >= self.borderline_from else "non-toxic"

    def action(self, score: float) -> Action:
        if self.reject_from is not None and score >= self.reject_from:
            return "reject"
        return "hold" if score >= self.hold_from else "publish"
