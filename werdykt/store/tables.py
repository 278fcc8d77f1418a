"""Every table. A change here needs a migration; a test compares the two."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Date,
    DateTime,
    Dialect,
    Float,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    false,
    text,
)

from werdykt.records import DEFAULT_SITE


class Moment(TypeDecorator[datetime]):
    """A time in UTC. SQLite has no zones, so none is stored on either database."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, _dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, _dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


def now() -> datetime:
    return datetime.now(UTC)


# Whatever a stranger typed is kept as JSON, since PostgreSQL's text cannot hold a NUL.
Json = JSON(none_as_null=True)
Serial = BigInteger().with_variant(Integer, "sqlite")
metadata = MetaData(naming_convention={"ix": "%(table_name)s_by_%(column_0_N_name)s"})


def _daily_counts(name: str) -> Table:
    return Table(
        name,
        metadata,
        Column("day", Date, primary_key=True),
        Column("language", Text, primary_key=True),
        Column("measure", Text, primary_key=True),
        _required("count", Float),
    )


def _required(name: str, kind: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def _of_verdict(**options: Any) -> Column[Any]:
    return Column("seq", Serial, ForeignKey("verdicts.seq"), nullable=False, **options)


def _of_site() -> Column[Any]:
    return _required("site", Text, server_default=DEFAULT_SITE)


def _of_job() -> Column[Any]:
    return Column("job", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


_OWED = text("reanalysis_due IS NOT NULL")
_IMPORTED = text("import_key IS NOT NULL")

sites = Table("sites", metadata, Column("name", Text, primary_key=True))
verdicts = Table(
    "verdicts",
    metadata,
    Column("seq", Serial, primary_key=True),
    _required("verdict_id", Text, unique=True, index=True),
    _required("received_at", Moment, index=True),
    Column("sent_at", Moment),  # when the site last sent this wording; it orders edits
    _of_site(),
    Column("ref", Text),
    Column("author", Text),
    Column("thread", Text),
    Column("language", Text),
    Column("score", Float),
    Column("comment", Json),
    Column("result", Json),  # the machine's verdict, without the text
    Column("folded", Text),  # for searching
    Column("text_hash", Text),
    # Where it stands now, and where it stood before the last decision.
    Column("label", Text),
    _required("action", Text),
    _required("decided_by", Text),
    Column("rule", Text),
    Column("decision", Text),  # a person's word on toxicity: what models learn
    Column("deciders", Json),
    Column("decided_at", Moment),
    Column("previous", Json),
    _required("revision", Integer, server_default="0"),
    Column("closed_reasons", Json),  # those of its case, once that is closed
    _required("flagged", Boolean, default=False),
    _required("audit", Boolean, default=False),
    _required("hard", Boolean, default=False),
    _required("appealed", Boolean, default=False),
    Column("disputed_at", Moment),
    Column("reanalysis_due", Moment),
    Column("superseded_by", Text),
    _required("erased", Boolean, default=False),
    Column("import_key", Text),  # it outlasts erasure, or the next import would undo that
    *(Index(None, name, "seq") for name in ("ref", "author", "thread", "label", "action", "hard")),
    Index(None, "site", "seq"),
    Index(None, "decided_at"),
    Index(None, "reanalysis_due", sqlite_where=_OWED, postgresql_where=_OWED),
    Index(None, "import_key", sqlite_where=_IMPORTED, postgresql_where=_IMPORTED),
    Index(None, "erased", "flagged", "received_at"),
)
authorships = Table(  # for a comment whose wordings do not all name the same author
    "authorships",
    metadata,
    _required("site", Text, primary_key=True),
    Column("author", Text, primary_key=True),
    Column("ref", Text, primary_key=True, index=True),
)
doubts = Table(  # among each site's latest comments
    "doubts",
    metadata,
    _of_verdict(primary_key=True, autoincrement=False),
    _required("site", Text),
    _required("uncertainty", Float),
    _required("toxicity", Float),
    _required("queued", Boolean),
)
fingerprints = Table(  # of comments that a moderator rejected
    "fingerprints",
    metadata,
    Column("key", BigInteger, primary_key=True),
    _of_verdict(primary_key=True, index=True),
)
recent_texts = Table(  # for counting floods
    "recent_texts",
    metadata,
    Column("verdict_id", Text, primary_key=True),
    _required("key", BigInteger, index=True),
    _required("at", Moment),
)
history = Table(
    "history",
    metadata,
    Column("id", Serial, primary_key=True),
    _of_verdict(index=True),
    _required("at", Moment),
    _required("kind", Text),
    _required("by", Text),
    Column("label", Text),
    Column("action", Text),
    Column("score", Float),
    Column("model", Text),
    Column("rule", Text),
    Column("reason", Json),
    Column("illegal", Boolean),
    Column("via", Text),
)
cases = Table(
    "cases",
    metadata,
    _of_verdict(primary_key=True, autoincrement=False),
    _of_site(),
    _required("opened_at", Moment, index=True),
    _required("tier", Integer),
    _required("uncertainty", Float),
    _required("toxicity", Float),
    _required("reasons", Json),
    _required("escalated", Boolean, default=False),
    Column("claimed_by", Text),
    Column("lease_until", Moment),
    Index(None, "tier", "uncertainty", "seq"),
    Index(None, "tier", "toxicity", "seq"),
)
votes = Table(  # of open cases; history keeps them all
    "votes",
    metadata,
    _of_verdict(primary_key=True),
    Column("voter", Text, primary_key=True),
    Column("label", Text),  # null bars a moderator whose decision was appealed; such rows stay
    Column("rule", Text),
)
reports = Table(
    "reports",
    metadata,
    _of_verdict(primary_key=True),
    Column("reporter", Text, primary_key=True),
    _required("illegal", Boolean, server_default=false()),
)
phrases = Table(
    "phrases",
    metadata,
    _of_verdict(primary_key=True),
    Column("phrase", Text, primary_key=True),
    _required("day", Date),
    Index(None, "day", "phrase"),
)
tallies = _daily_counts("tallies")
recounts = _daily_counts("recounts")  # what to add to the tallies from before format 0005
events = Table(
    "events",
    metadata,
    Column("sequence", Serial, primary_key=True),
    _required("type", Text),
    _required("at", Moment),
    _of_site(),
    Column("verdict_id", Text),
    Column("ref", Text),
    Column("label", Text),
    Column("action", Text),
    _required("details", Json),
    Index(None, "type", "at"),
    Index(None, "site", "sequence"),
)
receipts = Table(
    "receipts",
    metadata,
    Column("key", Text, primary_key=True),
    _required("request", Text),
    _required("at", Moment, index=True),
    _required("made", Json),
)
policies = Table(
    "policies",
    metadata,
    Column("version", Integer, primary_key=True, autoincrement=False),
    _required("at", Moment),
    _required("by", Text),
    _required("body", Json),
)
site_models = Table(
    "site_models",
    metadata,
    Column("version", Integer, primary_key=True),
    _required("at", Moment),
    _required("by", Text),
    _required("encoder", Text),
    _required("outcome", Text),
    _required("active", Boolean),
    _required("figures", Json),
    Column("replaces", Integer),
    Column("weights", LargeBinary),
    Column("examples", Json),  # by kind, the ids of comments whose fate it changed
)
learners = Table(  # learning in the background, for each screen
    "learners",
    metadata,
    Column("encoder", Text, primary_key=True),
    _required("nightly", Boolean),
    Column("run", Json),  # the latest
    Column("holder", Text),
    Column("lease_until", Moment),
)
judge_labels = Table(
    "judge_labels",
    metadata,
    Column("wording", Text, primary_key=True),  # a hash
    _required("at", Moment),
    # Either a stored comment, or a copy of one from a file.
    Column("seq", Serial, ForeignKey("verdicts.seq", ondelete="CASCADE"), index=True),
    Column("comment", Json),
    Column("author", Text, index=True),
    Column("ref", Text, index=True),
    Column("language", Text),
    Column("score", Float),  # null until the judge has answered
    Column("judge", Text),
)
calibrations = Table(
    "calibrations",
    metadata,
    Column("version", Integer, primary_key=True),
    _required("encoder", Text),
    Column("site_model", Integer),
    _required("body", Json),
)
spending = Table(
    "spending", metadata, Column("day", Date, primary_key=True), _required("dollars", Float)
)
accounts = Table(
    "accounts",
    metadata,
    Column("name", Text, primary_key=True),
    _required("kind", Text),
    _required("role", Text),
    _of_site(),
    _required("may_decide", Boolean, server_default=false()),
    _required("secret_hash", Text, index=True),
    _required("created_at", Moment),
    Column("revoked_at", Moment),
)
sessions = Table(
    "sessions",
    metadata,
    Column("token_hash", Text, primary_key=True),
    Column("name", Text, ForeignKey("accounts.name"), nullable=False),
    _required("expires_at", Moment),
)
jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    _required("owner", Text),
    _of_site(),
    _required("name", Json),
    _required("columns", Json),
    Column("text_column", Json),
    Column("skipped", Json),
    _required("batch", Boolean),
    _required("state", Text),
    _required("total", Integer),
    _required("done", Integer, default=0),
    _required("failed", Integer, default=0),
    _required("created_at", Moment),
    Column("error", Json),
    Column("imported", Json),  # an import's summary so far
    Column("loading_until", Moment),  # a lease; once it is past, the rows are to be thrown away
)
job_rows = Table(
    "job_rows",
    metadata,
    _of_job(),
    Column("position", Integer, primary_key=True),
    Column("author", Text, index=True),
    Column("ref", Text, index=True),
    _required("cells", Json),
    Column("comment", Json),
    Column("result", Json),
)
job_chunks = Table(  # those still to do
    "job_chunks",
    metadata,
    _of_job(),
    Column("first", Integer, primary_key=True),
    _required("size", Integer),
    Column("lease_until", Moment, index=True),
    Column("holder", Text),  # null while it is only on offer
    Index(None, "first"),
)
evaluations = Table(
    "evaluations",
    metadata,
    Column("id", Text, primary_key=True),
    _required("owner", Text),
    _of_site(),
    _required("name", Json),
    _required("state", Text),
    _required("total", Integer),
    _required("done", Integer),
    _required("created_at", Moment),
    _required("lease_until", Moment),  # a run that is past it was cut off
    Column("report", Json),  # without the comments that it quotes
)
evaluation_quotes = Table(
    "evaluation_quotes",
    metadata,
    Column("evaluation", Text, ForeignKey("evaluations.id", ondelete="CASCADE"), primary_key=True),
    Column("shelf", Text, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("author", Text, index=True),
    Column("ref", Text, index=True),
    _required("comment", Json),
)
webhooks = Table(
    "webhooks",
    metadata,
    Column("id", Integer, primary_key=True),
    _of_site(),
    _required("url", Text),
    _required("secret", Text),
    Column("events", Json),  # null: all of them
    _required("disabled", Boolean, server_default=false()),
    _required("delivered", Serial),  # the last event that it has had
    _required("attempts", Integer, default=0),
    _required("due_at", Moment),
    sqlite_autoincrement=True,
)
deliveries = Table(
    "deliveries",
    metadata,
    Column("id", Serial, primary_key=True),
    Column(
        "webhook",
        Integer,
        ForeignKey("webhooks.id", ondelete="CASCADE"),
        nullable=False,
        index=True,
    ),
    _required("sequence", Serial),
    _required("attempt", Integer),
    _required("at", Moment, index=True),
    _required("delivered", Boolean),
    _required("outcome", Text),
)
channels = Table(  # where people are alerted
    "channels",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("site", Text),  # null: every site
    _required("url", Text),
    _required("address", Text),  # the URL without its secrets
    _required("events", Json),
    _required("language", Text),
    _required("with_text", Boolean),
    _required("delivered", Serial),  # the last event that it has had
    _required("attempts", Integer, default=0),
    _required("due_at", Moment),
    Column("sent_at", Moment),
    Column("failure", Text),
    sqlite_autoincrement=True,
)
scrubs = Table(  # erasures whose text may still be in SQLite's files
    "scrubs",
    metadata,
    Column("id", Integer, primary_key=True),
    _required("at", Moment),
    sqlite_autoincrement=True,
)
probes = Table("probes", metadata, Column("padding", LargeBinary))  # for trying a write; empty
