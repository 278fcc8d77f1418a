"""What the server keeps and tells: the shapes that the API and its client share."""

from datetime import date, datetime
from typing import Annotated, Any, Generic, Literal, TypeVar, get_args

from pydantic import ConfigDict, Field

from werdykt.verdict import Action, Label, Name, Notice, Side, Text, Tongue, Value, Verdict

DEFAULT_SITE = "default"
LOCAL = "(local)"  # the caller on a server without accounts; no account can have this name
MOST_FROM_JUDGE = 10_000  # labels in one run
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
    """This page's share of the list. It may be empty."""
    next: str | None = None
    """Pass it as `after` for more. Null at the end."""


class Entry(Value):
    """One line of a verdict's history. Lines are only ever added."""

    at: datetime
    """When it happened."""
    verdict_id: str
    """The wording that it happened to. A history also covers those before an edit."""
    kind: str
    """`analysed`, `disputed`, `reanalysed`, `suggested`, `reported`, `voted`, `withdrawn`,
    `escalated`, `decided`, `undone`, `expired`, `superseded` or `imported`."""
    by: str
    """The key or the person that did it, or `werdykt`. Those who decided together are joined by
    commas."""
    via: str | None = None
    """The key that passed on a decision made on its own site."""
    label: str | None = None
    """What an analysis, a vote, a dispute or a decision called the comment. Null on other lines."""
    action: Action | None = None
    """The action that this line gave. Null if it gave none."""
    score: float | None = None
    """The score, on the line of an analysis."""
    model: str | None = None
    """The models that gave that score, joined by ` + `."""
    rule: str | None = None
    """The id of the rule that was cited, if any."""
    reason: str | None = None
    """What the voter, disputer or reporter wrote. It is untrusted, so escape it."""
    illegal: bool | None = None
    """A reader says that it is. A service is shown no report's `rule`, `reason` or `illegal`."""


class StoredVerdict(Verdict):
    """A verdict as it stands now, with what the site said about its comment."""

    verdict_id: str
    """Names this wording of the comment in `/verdicts/{verdict_id}`."""
    received_at: datetime
    """When Werdykt stored it."""
    site: str = DEFAULT_SITE
    """The site of the key that sent it."""
    context: str | None = None
    """The comment that it answers. Null if the site sent none."""
    author: str | None = None
    """The site's id for its writer. Null if the site sent none."""
    thread: str | None = None
    """The site's id for its article or topic. Null if the site sent none."""
    url: str | None = None
    """The page that it stands on. Null if the site sent none."""
    created_at: datetime | None = None
    """When the site says that it was written. Null if it did not say."""
    rule: str | None = None
    """The rule under which a moderator rejected it."""
    decision_id: int | None = None
    """Names the decision or fallback that stands, for an undo."""
    superseded_by: str | None = None
    """After an edit: the `verdict_id` of the next wording, which counts in place of this one."""
    history: list[Entry] = []
    """All that has happened to it, oldest first. Most lists leave it empty."""


class Dispute(Value):
    reason: Reason | None = None
    """The disputer's own words. The moderator reads them, and so does the judge."""
    label: Side | None = None
    """What the disputer says it should be."""
    explain_in: Tongue | None = None
    """The language of the notes and of the new rationale. By default, the comment's."""


class Reanalysis(Value):
    before: Verdict
    """The verdict as it stood when the dispute came."""
    after: Verdict
    """The verdict as it stands now. Apply its `action`."""
    label_changed: bool = False
    """`after` has another label than `before`."""
    action_changed: bool = False
    """`after` has another action than `before`, so the site has something to do."""
    notes: list[Notice] = []
    """In sentences: who read it, what is new or that nothing is, and who decides now.
    They may quote the comment."""


class Vote(Value):
    label: Choice
    """`toxic` rejects and `non-toxic` publishes, unless `rule` names another ground. `unsure`
    decides nothing."""
    reason: Reason | None = None
    """A note for the history. A statement of reasons never quotes it."""
    rule: Name | None = None
    """Reject under this rule of the site. `toxicity` and `spam` are learned. The first is the
    default, except for a comment that is not toxic and has a `spam` or `self_harm` finding."""


class BulkVote(Vote):
    verdict_id: Name
    """The case that you read, which the others must be like."""
    same: Likeness
    """Decide every waiting case that shares this with `verdict_id`."""
    only: Annotated[list[Name], Field(max_length=500)] | None = None
    """The background's `alike`, to leave out whatever has come since it was shown."""


class Decision(Value):
    """What a person decided on the site itself. Never what a filter or a word list did."""

    action: Literal["publish", "reject"]
    """What your site has done with the comment."""
    rule: Name | None = None
    """Of a rejection, as in a vote. Give `spam` for spam, or it may be learned as toxicity."""
    reason: Reason | None = None
    """A note for the history. A statement of reasons never quotes it."""
    moderator: Name | None = None
    """Who decided. Without it, danger and appeals stay in the queue."""


class Report(Value):
    reporter: Annotated[Name, Field(min_length=1)]
    """Your name for the reader. Only a hash of it is kept."""
    rule: Name | None = None
    """The rule that the reader says it breaks. `threat` and `self_harm` count as danger."""
    reason: Reason | None = None
    """The reader's own words. Only moderators and admins see them."""
    illegal: bool = False
    """A notice of illegal content. It always reaches a person."""


class ReportReceipt(Value):
    reports: int
    """How many different readers have reported the comment."""
    needs_review: bool
    """The comment waits for a moderator, for this reason or another."""


class Reported(Value):
    verdict: StoredVerdict
    """The reported comment, as it stands."""
    reports: int
    """How many different readers have reported it."""
    p_normal: float
    """1 minus its score: how likely it is to be harmless. 0 if it has no score."""
    candidate: bool
    """Likely enough to be toxic that a person reads it, and the model may then learn it."""


class AuthorRecord(Value):
    comments: int
    """How many of theirs are kept on this site, this one included. An edited one counts once."""
    rejected: int
    """Of those, how many stand rejected."""
    held: int
    """Of those, how many are held now."""


class Precedent(Value):
    verdict_id: str
    """Of the comment that was decided."""
    text: str
    """That comment. It is untrusted, so escape it."""
    label: Side
    """What a person decided that it is."""
    similarity: float
    """From 0 to 1, by the rare words that the two share."""


class Case(StoredVerdict):
    """A verdict that waits for a person."""

    opened_at: datetime
    """When it entered the queue."""
    claimed_by: str | None = None
    """The moderator who holds it. Null if it is free."""
    lease_until: datetime | None = None
    """When that claim ends, unless it is renewed. Null if it is free."""
    escalated: bool = False
    """Only an admin can settle it."""


class Background(Value):
    """What helps to decide a case."""

    author: AuthorRecord | None
    """The record of its writer. Null if the site named none."""
    waiting_alike: dict[Likeness, int]
    """How many waiting cases share its `author`, `thread` or `text`, itself included; at most
    500."""
    alike: dict[Likeness, list[str]] = {}
    """The ids of those cases, to pass as a bulk vote's `only`."""
    similar: list[Precedent]
    """Up to three like comments that people decided lately, the closest first."""
    earlier_wordings: list[str] = []
    """A few of an edited comment's: the gravest first, then the newest."""


class QueueState(Value):
    waiting: int
    """How many cases are open."""
    overflow: int
    """Of those waiting, how many lie beyond today's capacity."""
    decided_today: int
    """Cases that people have decided since midnight UTC, on all sites."""
    oldest: datetime | None
    """When the case that has waited longest was opened. Null if none waits."""
    expired_unread: int = 0
    """Held comments that nobody read in time, in the last 30 days and on all sites."""


class Queue(Page[Case]):
    state: QueueState
    """The whole queue in figures, whichever page this is."""


class Statement(Value):
    """Reasons to show a comment's author. `text` says it all in sentences."""

    verdict_id: str
    """The reference for the author to quote in an appeal."""
    language: str
    """What it is written in: `pl` or `en`."""
    action: Action
    """What has become of the comment."""
    rule: str
    """The site's wording of the rule that it breaks. Several are joined by semicolons."""
    found: str
    """What was found in the comment, in sentences that may quote it."""
    automated: bool
    """No person has decided this."""
    appeal: str
    """How to appeal, or what became of the appeal. Empty if the comment is published."""
    text: str
    """The whole statement, ready to show once it is escaped."""
    support: bool = False
    """It offers help to an author who may harm themselves. If that is all, `rule` is empty."""
    help_lines: str | None = None
    """Where the author can turn. Null unless `support` is true."""


class Event(Value):
    sequence: int
    """Its place in the order of events. The numbers rise, but have gaps."""
    type: str
    """`verdict.` and `decided`, `undone`, `reanalysed`, `expired`, `superseded` or `erased`.
    Webhooks also get `job.finished`, and `alert.` and `threat`, `self_harm`, `illegal`, `spike`
    or `backlog`."""
    at: datetime
    """When it happened."""
    site: str = DEFAULT_SITE
    """The site whose comment, job or alert it is."""
    verdict_id: str | None = None
    """The verdict that it is about; after an edit, the new one. Null for a job, a spike or a
    backlog."""
    ref: str | None = None
    """Your name for that comment. Null if it was sent without one."""
    label: Label | None = None
    """The label after the event. Null if there is none, as after an erasure."""
    action: Action | None = None
    """What the site should now do with the comment. Null after an erasure, or without a comment."""
    details: dict[str, Any] = {}
    """What else this type has to tell, such as `previous_action`, `decided_by`, `by_site`,
    `supersedes` or `job`."""


TallyLanguage = Literal["pl", "en", "other"]


class Tally(Value):
    day: date
    """A day in UTC."""
    language: str
    """The ISO 639 code of the comments counted."""
    measure: str
    """Of the day's comments, as they stand now: a label, `failed`, a category, `check_` and a
    check's name, `score` (their sum), `moderated` (a person decided), `corrected` (against the
    score) or `unread`. Of the day's work: `queued`, `decided`, `overturned`, `expired_unread`."""
    count: float
    """How many there were; for `score`, the sum. What has no tally is 0."""


class RisingPhrase(Value):
    phrase: str
    """Highlighted words. Pass them as `phrase` to `GET /verdicts` to see the comments."""
    recent: int
    """How often it was highlighted in the last seven days."""
    before: int
    """How often in the seven days before those."""


class Trends(Value):
    tallies: list[Tally]
    """One for each day, language and measure."""
    rising: list[RisingPhrase]
    """Up to 15 phrases that are highlighted more than a week ago, the steepest first."""
    queue: QueueState
    """The queue as it is now, in all languages."""
    waiting: int = 0
    """Open cases in the language that was asked for."""
    waiting_since: datetime | None = None
    """When the oldest of those was opened. Null if none waits."""


class NoticeFigures(Value):
    received: int
    """Readers' reports made in the period: the sum of `removed`, `kept` and `undecided`."""
    illegal: int
    """Of those, the notices of illegal content."""
    by_rule: dict[str, int]
    """As the readers named them; `none` if they did not."""
    removed: int
    """The comment was out of sight for good at the period's end."""
    kept: int
    """A person read the comment after the notice, and left it up."""
    undecided: int
    """The comment was not removed, and no person had read it since the notice."""


class RemovalFigures(Value):
    """Comments that were rejected, or stayed hidden because nobody read them in time."""

    total: int
    """How many were removed in the period, and still were at its end."""
    by_machine: int
    """Of those, the ones that no person decided."""
    by_rule: dict[str, int]
    """All of them, by the id of the rule."""


class AppealFigures(Value):
    """Disputes of any verdict. Several that one decision answers count once."""

    received: int
    """Those made in the period: the sum of the other three."""
    reversed: int
    """A person showed a comment that was hidden, or hid one that was shown."""
    upheld: int
    """A person left the comment shown or hidden, as it was."""
    undecided: int
    """No person had answered by the period's end."""


class MedianHours(Value):
    """Until a person decided. Null if nobody did."""

    notice: float | None
    """From a reader's report."""
    appeal: float | None
    """From a dispute."""
    held: float | None
    """From the moment that a comment was held."""


class Transparency(Value):
    """A period's moderation in figures, as things stood at its end."""

    since: date
    """The period's first day, in UTC."""
    until: date
    """Its last day, which counts too."""
    site: str | None
    """The site that was asked for. Null for all sites together."""
    comments: int
    """How many were received in the period."""
    decided_by_machine: float | None
    """The share of those comments on which no person decided. Null if there were none."""
    held: int
    """How many of them were held on arrival."""
    notices: NoticeFigures
    """Readers' reports, and what came of them."""
    removals: RemovalFigures
    """Comments that were taken out of sight, by whom and under which rule."""
    appeals: AppealFigures
    """Disputes, and what came of them."""
    median_hours: MedianHours
    """How long people took to decide."""


class Change(Value):
    verdict_id: str
    """Of the stored comment. The preview does not change it."""
    text: str
    """The comment. It is untrusted, so escape it."""
    before: Action
    """Its action under the policy in force."""
    after: Action
    """Its action under the proposed policy."""
    label_before: Label | None = None
    """Its label under the policy in force. Null if its analysis failed."""
    label_after: Label | None = None
    """Its label under the proposed policy, or null likewise."""


class Coverage(Value):
    """What a way of making label sets would do to recent comments."""

    method: str
    """A value for the policy's `sets`."""
    queued_a_day: float
    """How many cases it would queue, at the last day's traffic."""
    overflow_a_day: float
    """Of those, the doubts that would lie beyond the capacity."""
    achieved: float | None
    """The expected share of toxic comments that are held, or read by a person
    within the capacity. Null without a calibration for their languages."""


class Preview(Value):
    """What a policy would have done to recent comments."""

    comments: int
    """How many of the latest were tried, up to 2,000. What people decided is left aside."""
    before: dict[Action, int]
    """How many get each action under the policy in force. An action that none gets is left out."""
    after: dict[Action, int]
    """The same under the proposed policy."""
    changes: list[Change]
    """The first 50 whose action changes."""
    changed: int = 0
    """How many change their action in all."""
    labels_before: dict[Label, int] = {}
    """How many get each label under the policy in force."""
    labels_after: dict[Label, int] = {}
    """The same under the proposed policy."""
    relabellings: list[Change] = []
    """The first 50 whose label alone changes."""
    relabelled: int = 0
    """How many change only their label in all."""
    loads: list[Coverage]
    """The moderators' work under the proposed policy, for each way of making label sets."""
    calibration: str
    """The name of the calibration that `loads` rest on."""


class PolicyVersion(Value):
    version: int
    """Pass it to `GET /policy/versions/{version}` for the policy itself. Verdicts give it as
    `policy_version`."""
    at: datetime
    """When it was saved, and so put in force."""
    by: str
    """The key or the user that saved it."""


class ModelVersion(Value):
    """One attempt to learn a model from the moderators' decisions."""

    version: int
    """Its number. Attempts that were not put in force have one too."""
    at: datetime
    """When it was learned."""
    by: str
    """The key or the user that asked for it, or `werdykt` if the server did."""
    encoder: str
    """The screen that it was learned on. It works with no other."""
    outcome: str
    """`promoted` if it was put in force; otherwise why not, such as `not_better` or
    `fails_guard`."""
    active: bool
    """It is the one in force now."""
    figures: dict[str, float]
    """What was measured to decide the outcome, by name. docs/reference/learning.md explains
    them."""


class Teaching(Value):
    """What the judge is to label, and at what cost."""

    judge: str
    """The model that is asked."""
    comments: int
    """How many it labels. Fewer than were asked for, if no more are left."""
    batch: bool
    """They go through its Batch API: half the price, and up to a day's wait."""
    resumed: bool = False
    """They are left from a run that was stopped. A batch that was sent is not paid for again."""
    cost_usd: float | None
    """An estimate. Null if the judge's price is not known."""
    left_today_usd: float
    """Under the daily cap. The judge is asked no more than this pays for."""


class LearningRun(Value):
    """Learning in the background."""

    state: Literal["waiting", "asking", "learning", "done", "failed", "cancelled"]
    """`asking` is waiting for the judge's labels. The last three are ends."""
    by: str
    """The key or the user that started it, or `werdykt` if the server did."""
    at: datetime
    """When it was started."""
    teaching: Teaching | None = None
    """Null if the judge is not asked."""
    done: int = 0
    """Comments that have been labelled or read in this state. Fitting follows the last of them."""
    total: int = 0
    """How many there are at most."""
    unanswered: int = 0
    """Comments on which the judge gave no usable label. It learned without them."""
    error: Notice | None = None
    """Why it failed, or why some comments went unanswered."""
    version: int | None = None
    """Its result in `GET /models`, once it is done."""

    @property
    def under_way(self) -> bool:
        return self.state in ("waiting", "asking", "learning")


class Example(Value):
    verdict_id: str
    """Of a comment that a person decided."""
    text: str
    """Its beginning."""


class Learning(Value):
    """How learning stands."""

    decisions: int
    """People's decisions that it can learn from, imported ones included."""
    judge_labels: int
    """The judge's labels that it can learn from."""
    more_needed: int
    """Roughly how many more decisions to wait for before learning. 0 if it is worth a try."""
    nightly: bool
    """It learns by itself each night."""
    judge: str | None
    """The model that could teach it. Null if the server has no judge."""
    run: LearningRun | None
    """The latest run in the background. Null if there has been none."""
    examples: dict[str, list[Example]]
    """What the model in force treats otherwise than the one before it. It has `caught` or `missed`
    comments that people rejected, and `freed` or `wrongly_held` ones that they published."""
    restorable: list[int]
    """The versions that can be put in force."""


class CalibrationState(Value):
    """What the guarantee of the label sets rests on."""

    name: str
    """The calibration in force: the one shipped, or that of an audit with its date."""
    base_rates: dict[str, float]
    """The share of toxic comments in the audit, for languages that are calibrated on it."""
    audited: dict[str, int]
    """By language: how many of the comments drawn at random for the audit people have decided."""


class Caller(Value):
    name: str
    """Of the key or the user. It is `(local)` on a server that has neither."""
    role: Role
    """`service` is a website. A `moderator` may also decide cases, and an `admin` do everything."""
    site: str = DEFAULT_SITE
    """Where its comments go. A service sees no other site."""
    may_decide: bool = False
    """A service that may pass on its own moderators' decisions, and erase its own authors."""


class Account(Caller):
    kind: Literal["key", "user"]
    """A `key` is for a program. A `user` logs in with a password."""
    created_at: datetime
    """When it was made."""
    revoked_at: datetime | None = None
    """When it stopped working. Null while it works."""


class UserChange(Value):
    """What is left out stays as it is."""

    model_config = ConfigDict(extra="forbid")

    role: Role | None = None
    """It applies from the user's next request."""
    password: Annotated[Text, Field(max_length=1000)] | None = Field(None, repr=False)
    """At least 10 characters. It ends the user's sessions."""


class Secret(Caller):
    """Shown this once."""

    token: str
    """Send it as `Authorization: Bearer TOKEN`. Only its hash is kept, so it cannot be shown
    again."""
    expires_at: datetime | None = None
    """When a session ends. Null for a key, which works until it is revoked."""
    device: str | None = None
    """Send it with the next log-in, and other people's wrong guesses cannot lock you out."""
    warnings: list[Notice] = []
    """What may be a mistake, such as a new key that shares its site with another."""


class Status(Value):
    """How one of a file's statuses was read."""

    status: str
    """As the file writes it, such as `approved`."""
    meaning: str | None
    """`publish`, `reject`, `spam` or `skip`. Null if it was not understood, and so left out."""
    rows: int
    """How many rows have it."""


class Threshold(Value):
    """What one `hold_from` would do by the score alone."""

    hold_from: float
    """The score from which comments would be held, as in the policy."""
    caught: float
    """The share of what people rejected, spam aside."""
    wrongly_held: float
    """The share of what people published."""


class Hindsight(Value):
    """What the present policy would have done with all of a site's imported comments."""

    actions: dict[str, dict[Action, int]]
    """How many would get each action, by what people decided: `publish`, `reject` or `spam`."""
    present: Threshold | None = None
    """What the policy's own `hold_from` would do."""
    suggested: Threshold | None = None
    """The one with the best F1. Both are null while there are too few decisions to tell."""


class Import(Value):
    site: str
    """The site whose past it becomes."""
    status_column: str
    """The column that is read as the decisions."""
    statuses: list[Status]
    """Each value in that column, and what it is taken to mean."""
    ref_column: str | None = None
    """The column that is read as each comment's `ref`. Null if none was found."""
    author_column: str | None = None
    """The column that is read as the author. Null if none was found."""
    date_column: str | None = None
    """The column that is read as the time of writing. Null if none was found."""
    undated: int = 0
    """Comments with no date that could be read. They count as the oldest."""
    added: int = 0
    """How many comments have been stored so far. It is 0 in a preview."""
    known: int = 0
    """Stored already, by an earlier import or by the site itself, or twice in the file."""
    differing: int = 0
    """Of those, the ones that keep another decision than the file gives."""
    failed: int = 0
    """Rows that could not be read or analysed. They are not stored."""
    hindsight: Hindsight | None = None
    """What the policy would have done with them. Null until the import is done."""


class _Reading(Value):
    """How a file would be read."""

    column: str
    """The column that would be read as the comments."""
    sample: str
    """The start of the first of them, to see that the column is right."""
    skipped: dict[str, int]
    """What would be left out, since it is no comment, and how many of each."""


class FilePreview(_Reading):
    rows: int
    """How many would be analysed."""


class ImportPreview(_Reading):
    plan: Import
    """How its columns and statuses would be understood."""


class Job(Value):
    id: str
    """Names it in `/jobs/{job_id}`."""
    name: str
    """The name of the uploaded file."""
    state: Literal["loading", "running", "done", "cancelled", "failed"]
    """`loading` while the file is being stored, then `running`. The other three are final."""
    total: int
    """How many rows it has to analyse."""
    done: int
    """How many of them are finished, the failed ones included."""
    failed: int
    """How many could not be read or analysed."""
    created_at: datetime
    """When it was started. By default, it is deleted after seven days."""
    error: Notice | None = None
    """Why the whole job `failed`. Null otherwise."""
    column: str | None = None
    """The column that was read as the comments."""
    sample: str | None = None
    """The start of the first of them, to see that the column is right."""
    skipped: dict[str, int] = {}
    """What was left out of the file, since it is no comment, and how many of each."""
    imported: Import | None = None
    """What an import has done so far. Null for other jobs. An import has no results to download."""


class Evaluation(Value):
    """One run of the site's screen and policy over labelled comments."""

    id: str
    """Names it in `/evaluations/runs/{run_id}`."""
    name: str
    """Of the data set or the file."""
    owner: str
    """The key or the user that started it."""
    state: Literal["running", "done", "cancelled", "failed", "interrupted"]
    """Only one that is `done` has a report. `interrupted`: the server stopped during the run."""
    total: int
    """How many comments it has to score."""
    done: int
    """How many of them are scored so far."""
    created_at: datetime
    """When it was started."""


class Webhook(Value):
    id: int
    """Names it in `/webhooks/{webhook}`."""
    url: str
    """Where each event is posted, as JSON."""
    site: str = DEFAULT_SITE
    """The site whose events it gets."""
    secret: str | None = None
    """Check each delivery's signature with it, by a Standard Webhooks library. Null except when the
    webhook is made."""
    events: list[str] | None = None
    """The types that it gets, such as `verdict.decided` or `alert.*`. Null for all."""
    disabled: bool = False
    """Its receiver answered 410, or an admin said so. Events wait until it is enabled."""


class WebhookChange(Value):
    """What is left out stays as it is."""

    model_config = ConfigDict(extra="forbid")

    events: Annotated[list[Name], Field(min_length=1, max_length=20)] | None = None
    """The types or patterns that it gets, in place of the present ones. `*` is all."""
    disabled: bool | None = None
    """`true` pauses it. After `false`, it gets the events that it missed."""


class Delivery(Value):
    """One attempt to push one event."""

    sequence: int
    """That of the event."""
    attempt: int
    """Which try this was for that event, from 1 to 20."""
    at: datetime
    """When it was tried."""
    delivered: bool
    """The receiver answered with 2xx."""
    outcome: str
    """The answer, such as `HTTP 500`, or what prevented one, such as `ConnectError`."""


class ChannelChoices(Value):
    site: SiteName | None = None
    """The site whose alerts it gets. Null for every site."""
    events: Annotated[list[Alert], Field(min_length=1)] = list(get_args(Alert))
    """The alerts that it gets: a `threat`, `self_harm`, a notice of `illegal` content, a `spike` of
    toxic comments, or a `backlog` in the queue."""
    language: Tongue = "en"
    """What the messages are written in."""
    with_text: bool = False
    """Quote the start of the comment, which then stays in a mailbox or a chat for good."""


class NewChannel(ChannelChoices):
    url: Annotated[Text, Field(max_length=2000)]
    """As Apprise writes it: `mailtos://`, `slack://`, `discord://`, `workflows://`, `tgram://`."""


class Channel(ChannelChoices):
    """Where people are alerted."""

    id: int
    """Names it in `/alerts/{channel}`."""
    address: str
    """Enough of the URL to tell it from the others. The rest is secret."""
    sent_at: datetime | None = None
    """When alerts last reached it. Null if none has."""
    failure: str | None = None
    """Why the last attempt failed. The alerts are kept, and tried again."""


class Health(Value):
    status: Literal["ok"] = "ok"
    """Always `ok`. `/ready` says whether the parts work."""
    version: str
    """The release of Werdykt."""
    pipeline: str
    """The preset that it runs: `builtin`, `local` or `gemini`."""
    demo: bool
    """The database holds model-written samples."""


class Readiness(Value):
    ready: bool
    """Every part is `ok`."""
    parts: dict[str, str]
    """For `screen`, `database` and, if used, `judge` and `broker`: `ok`, or the fault and its
    remedy."""


class Erased(Value):
    erased: int
    """How many verdicts were erased; each wording of an edited comment is one. 0 for an unknown
    author."""
