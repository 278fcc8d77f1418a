"""What the server keeps and tells: the shapes that the API and its client share."""

from datetime import date, datetime
from typing import Annotated, Any, Generic, Literal, TypeVar, get_args

from pydantic import ConfigDict, Field

from werdykt.verdict import Action, Label, Name, Notice, Side, Text, Tongue, Value, Verdict

DEFAULT_SITE = "default"
LOCAL = "(local)"  # the caller on a server without accounts; no account can have this name
SITE_NAME = "[A-Za-z0-9][A-Za-z0-9._-]{0,63}"

Item = TypeVar("Item")
Role = Literal["service", "moderator", "admin"]
Choice = Literal["toxic", "non-toxic", "unsure"]
Likeness = Literal["author", "thread", "text"]
Alert = Literal["threat", "self_harm", "illegal", "spike", "backlog"]
SiteName = Annotated[str, Field(pattern=f"^{SITE_NAME}$")]
Reason = Annotated[Text, Field(max_length=2000)]


class Page(Value, Generic[Item]):
    items: list[Item]
    next: str | None = None
    """Pass it as `after` for more. Null at the end."""


class Entry(Value):
    """One line of a verdict's history. Lines are only ever added."""

    at: datetime
    verdict_id: str
    kind: str
    """`analysed`, `disputed`, `reanalysed`, `suggested`, `reported`, `voted`, `withdrawn`,
    `escalated`, `decided`, `undone`, `expired`, `superseded` or `imported`."""
    by: str
    via: str | None = None
    """The key that passed on a decision made on its own site."""
    label: str | None = None
    action: Action | None = None
    score: float | None = None
    model: str | None = None
    rule: str | None = None
    reason: str | None = None
    illegal: bool | None = None
    """A reader says that it is. A service is shown no report's `rule`, `reason` or `illegal`."""


class StoredVerdict(Verdict):
    """A verdict as it stands now, with what the site said about its comment."""

    verdict_id: str
    received_at: datetime
    site: str = DEFAULT_SITE
    context: str | None = None
    author: str | None = None
    thread: str | None = None
    url: str | None = None
    created_at: datetime | None = None
    rule: str | None = None
    """The rule under which a moderator rejected it."""
    decision_id: int | None = None
    """Names the decision or fallback that stands, for an undo."""
    superseded_by: str | None = None
    history: list[Entry] = []


class Dispute(Value):
    reason: Reason | None = None
    label: Side | None = None
    """What the disputer says it should be."""
    explain_in: Tongue | None = None


class Reanalysis(Value):
    before: Verdict
    after: Verdict
    label_changed: bool = False
    action_changed: bool = False
    notes: list[Notice] = []
    """In sentences: who read it, what is new or that nothing is, and who decides now.
    They may quote the comment."""


class Vote(Value):
    label: Choice
    reason: Reason | None = None
    rule: Name | None = None
    """Reject under this rule of the site. Only `toxicity` is ever learned. It is the default,
    except for a comment that is not toxic and has a `spam` or `self_harm` finding."""


class BulkVote(Vote):
    verdict_id: Name
    same: Likeness
    """Decide every waiting case that shares this with `verdict_id`."""
    only: Annotated[list[Name], Field(max_length=500)] | None = None
    """The background's `alike`, to leave out whatever has come since it was shown."""


class Decision(Value):
    """What a person decided on the site itself. Never what a filter or a word list did."""

    action: Literal["publish", "reject"]
    rule: Name | None = None
    """Of a rejection, as in a vote. Give `spam` for spam, or it may be learned as toxicity."""
    reason: Reason | None = None
    moderator: Name | None = None
    """Who decided. Without it, danger and appeals stay in the queue."""


class Report(Value):
    reporter: Annotated[Name, Field(min_length=1)]
    """Your name for the reader. Only a hash of it is kept."""
    rule: Name | None = None
    """The rule that the reader says it breaks. `threat` and `self_harm` count as danger."""
    reason: Reason | None = None
    illegal: bool = False
    """A notice of illegal content. It always reaches a person."""


class ReportReceipt(Value):
    reports: int
    needs_review: bool


class Reported(Value):
    verdict: StoredVerdict
    reports: int
    p_normal: float
    candidate: bool
    """Likely enough to be toxic that a person reads it, and the model may then learn it."""


class AuthorRecord(Value):
    comments: int
    rejected: int
    held: int


class Precedent(Value):
    verdict_id: str
    text: str
    label: Side
    similarity: float


class Case(StoredVerdict):
    """A verdict that waits for a person."""

    opened_at: datetime
    claimed_by: str | None = None
    lease_until: datetime | None = None
    escalated: bool = False
    """Only an admin can settle it."""


class Background(Value):
    """What helps to decide a case."""

    author: AuthorRecord | None
    waiting_alike: dict[Likeness, int]
    alike: dict[Likeness, list[str]] = {}
    """The ids of those cases."""
    similar: list[Precedent]
    earlier_wordings: list[str] = []
    """A few of an edited comment's: the gravest first, then the newest."""


class QueueState(Value):
    waiting: int
    overflow: int
    """Of those waiting, how many lie beyond today's capacity."""
    decided_today: int
    oldest: datetime | None
    expired_unread: int = 0
    """Held comments that nobody read in time, in the last 30 days and on all sites."""


class Queue(Page[Case]):
    state: QueueState


class Statement(Value):
    """Reasons to show a comment's author. `text` says it all in sentences."""

    verdict_id: str
    language: str
    action: Action
    rule: str
    found: str
    automated: bool
    appeal: str
    text: str
    support: bool = False
    """It offers help to an author who may harm themselves. If that is all, `rule` is empty."""
    help_lines: str | None = None


class Event(Value):
    sequence: int
    type: str
    """`verdict.` and `decided`, `undone`, `reanalysed`, `expired`, `superseded` or `erased`.
    Webhooks also get `job.finished`, and `alert.` and `threat`, `self_harm`, `illegal`, `spike`
    or `backlog`."""
    at: datetime
    site: str = DEFAULT_SITE
    verdict_id: str | None = None
    ref: str | None = None
    label: Label | None = None
    action: Action | None = None
    details: dict[str, Any] = {}


TallyLanguage = Literal["pl", "en", "other"]


class Tally(Value):
    day: date
    language: str
    measure: str
    """Of the day's comments, as they stand now: a label, `failed`, a category, `check_` and a
    check's name, `score` (their sum), `moderated` (a person decided), `corrected` (against the
    score) or `unread`. Of the day's work: `queued`, `decided`, `overturned`, `expired_unread`."""
    count: float


class RisingPhrase(Value):
    phrase: str
    recent: int
    before: int


class Trends(Value):
    tallies: list[Tally]
    rising: list[RisingPhrase]
    queue: QueueState
    """In all languages."""
    waiting: int = 0
    """Open cases in the language that was asked for."""
    waiting_since: datetime | None = None


class NoticeFigures(Value):
    received: int
    illegal: int
    by_rule: dict[str, int]
    """As the readers named them; `none` if they did not."""
    removed: int
    """The comment was out of sight for good at the period's end."""
    kept: int
    """A person read the comment after the notice, and left it up."""
    undecided: int


class RemovalFigures(Value):
    """Comments that were rejected, or stayed hidden because nobody read them in time."""

    total: int
    by_machine: int
    by_rule: dict[str, int]


class AppealFigures(Value):
    """Disputes of any verdict. Several that one decision answers count once."""

    received: int
    reversed: int
    upheld: int
    undecided: int


class MedianHours(Value):
    """Until a person decided. Null if nobody did."""

    notice: float | None
    appeal: float | None
    held: float | None


class Transparency(Value):
    """A period's moderation in figures, as things stood at its end."""

    since: date
    until: date
    site: str | None
    comments: int
    decided_by_machine: float | None
    """The share of those comments on which no person decided."""
    held: int
    notices: NoticeFigures
    removals: RemovalFigures
    appeals: AppealFigures
    median_hours: MedianHours


class Change(Value):
    verdict_id: str
    text: str
    before: Action
    after: Action
    label_before: Label | None = None
    label_after: Label | None = None


class Coverage(Value):
    """What a way of making label sets would do to recent comments."""

    method: str
    queued_a_day: float
    overflow_a_day: float
    achieved: float | None
    """The expected share of toxic comments that are held, or read by a person
    within the capacity. Null without a calibration for their languages."""


class Preview(Value):
    """What a policy would have done to recent comments."""

    comments: int
    before: dict[Action, int]
    after: dict[Action, int]
    changes: list[Change]
    """The first 50 whose action changes."""
    changed: int = 0
    """How many there are in all."""
    labels_before: dict[Label, int] = {}
    labels_after: dict[Label, int] = {}
    relabellings: list[Change] = []
    """The first 50 whose label alone changes."""
    relabelled: int = 0
    loads: list[Coverage]
    calibration: str


class PolicyVersion(Value):
    version: int
    at: datetime
    by: str


class ModelVersion(Value):
    version: int
    at: datetime
    by: str
    encoder: str
    outcome: str
    """`promoted`, `not_better` or `fails_guard`."""
    active: bool
    figures: dict[str, float]


class CalibrationState(Value):
    name: str
    base_rates: dict[str, float]
    """The share of toxic comments in the audit, for languages that are calibrated on it."""
    audited: dict[str, int]


class Caller(Value):
    name: str
    role: Role
    site: str = DEFAULT_SITE
    """Where its comments go. A service sees no other site."""
    may_decide: bool = False
    """A service that may pass on its own moderators' decisions, and erase its own authors."""


class Account(Caller):
    kind: Literal["key", "user"]
    created_at: datetime
    revoked_at: datetime | None = None


class UserChange(Value):
    """What is left out stays as it is."""

    model_config = ConfigDict(extra="forbid")

    role: Role | None = None
    password: Annotated[Text, Field(max_length=1000)] | None = Field(None, repr=False)


class Secret(Caller):
    """Shown this once."""

    token: str
    expires_at: datetime | None = None
    device: str | None = None
    """Send it with the next log-in, and other people's wrong guesses cannot lock you out."""
    warnings: list[Notice] = []


class Status(Value):
    """How one of a file's statuses was read."""

    status: str
    meaning: str | None
    """`publish`, `reject`, `spam` or `skip`. Null if it was not understood, and so left out."""
    rows: int


class Threshold(Value):
    """What one `hold_from` would do by the score alone."""

    hold_from: float
    caught: float
    """The share of what people rejected, spam aside."""
    wrongly_held: float
    """The share of what people published."""


class Hindsight(Value):
    """What the present policy would have done with all of a site's imported comments."""

    actions: dict[str, dict[Action, int]]
    """By what people decided: `publish`, `reject` or `spam`."""
    present: Threshold | None = None
    suggested: Threshold | None = None
    """The one with the best F1. Both are null while there are too few decisions to tell."""


class Import(Value):
    site: str
    status_column: str
    statuses: list[Status]
    ref_column: str | None = None
    author_column: str | None = None
    date_column: str | None = None
    undated: int = 0
    """Comments with no date that could be read. They count as the oldest."""
    added: int = 0
    known: int = 0
    """Stored already, by an earlier import or by the site itself, or twice in the file."""
    differing: int = 0
    """Of those, the ones that keep another decision than the file gives."""
    failed: int = 0
    """Rows that could not be read or analysed. They are not stored."""
    hindsight: Hindsight | None = None


class _Reading(Value):
    """How a file would be read."""

    column: str
    """The one with the comments."""
    sample: str
    """The start of the first of them."""
    skipped: dict[str, int]
    """What would be left out, since it is no comment."""


class FilePreview(_Reading):
    rows: int


class ImportPreview(_Reading):
    plan: Import


class Job(Value):
    id: str
    name: str
    state: Literal["loading", "running", "done", "cancelled", "failed"]
    total: int
    done: int
    failed: int
    created_at: datetime
    error: Notice | None = None
    column: str | None = None
    """The one that was read as the comments."""
    sample: str | None = None
    """The start of the first of them, to see that the column is right."""
    skipped: dict[str, int] = {}
    """What was left out of the file, since it is no comment."""
    imported: Import | None = None
    """Of an import, which has no results to download."""


class Evaluation(Value):
    """One run of the site's screen and policy over labelled comments."""

    id: str
    name: str
    """Of the data set or the file."""
    owner: str
    state: Literal["running", "done", "cancelled", "failed", "interrupted"]
    """`interrupted`: the server stopped during the run."""
    total: int
    done: int
    created_at: datetime


class Webhook(Value):
    id: int
    url: str
    site: str = DEFAULT_SITE
    secret: str | None = None
    """Shown only when the webhook is made."""
    events: list[str] | None = None
    """The types that it gets, such as `verdict.decided` or `alert.*`. Null for all."""
    disabled: bool = False
    """Its receiver answered 410, or an admin said so. Events wait until it is enabled."""


class WebhookChange(Value):
    """What is left out stays as it is."""

    model_config = ConfigDict(extra="forbid")

    events: Annotated[list[Name], Field(min_length=1, max_length=20)] | None = None
    disabled: bool | None = None


class Delivery(Value):
    """One attempt to push one event."""

    sequence: int
    attempt: int
    at: datetime
    delivered: bool
    outcome: str


class ChannelChoices(Value):
    site: SiteName | None = None
    """By default, every site."""
    events: Annotated[list[Alert], Field(min_length=1)] = list(get_args(Alert))
    language: Tongue = "en"
    with_text: bool = False
    """Quote the start of the comment, which then stays in a mailbox or a chat for good."""


class NewChannel(ChannelChoices):
    url: Annotated[Text, Field(max_length=2000)]
    """As Apprise writes it: `mailtos://`, `slack://`, `discord://`, `workflows://`, `tgram://`."""


class Channel(ChannelChoices):
    """Where people are alerted."""

    id: int
    address: str
    """Enough of the URL to tell it from the others. The rest is secret."""
    sent_at: datetime | None = None
    failure: str | None = None
    """Why the last attempt failed. The alerts are kept, and tried again."""


class Health(Value):
    status: Literal["ok"] = "ok"
    version: str
    pipeline: str
    demo: bool
    """The database holds model-written samples."""


class Readiness(Value):
    ready: bool
    parts: dict[str, str]
    """`ok`, or the fault and its remedy."""


class Erased(Value):
    erased: int
