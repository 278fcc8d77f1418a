"""The first format."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "accounts",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("secret_hash", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("revoked_at", sa.DateTime()),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_index("accounts_by_secret_hash", "accounts", ["secret_hash"])
    op.create_table(
        "calibrations",
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("encoder", sa.Text(), nullable=False),
        sa.Column("site_model", sa.Integer()),
        sa.Column("body", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("version"),
    )
    op.create_table(
        "events",
        sa.Column("sequence", SERIAL, nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("verdict_id", sa.Text()),
        sa.Column("ref", sa.Text()),
        sa.Column("label", sa.Text()),
        sa.Column("action", sa.Text()),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("sequence"),
    )
    op.create_index("events_by_type_at", "events", ["type", "at"])
    op.create_table(
        "jobs",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("owner", sa.Text(), nullable=False),
        sa.Column("name", sa.JSON(), nullable=False),
        sa.Column("columns", sa.JSON(), nullable=False),
        sa.Column("batch", sa.Boolean(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("total", sa.Integer(), nullable=False),
        sa.Column("done", sa.Integer(), nullable=False),
        sa.Column("failed", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("error", sa.JSON()),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "policies",
        sa.Column("version", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("by", sa.Text(), nullable=False),
        sa.Column("body", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("version"),
    )
    op.create_table(
        "receipts",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("request", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("made", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index("receipts_by_at", "receipts", ["at"])
    op.create_table(
        "site_models",
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("by", sa.Text(), nullable=False),
        sa.Column("encoder", sa.Text(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("figures", sa.JSON(), nullable=False),
        sa.Column("replaces", sa.Integer()),
        sa.Column("weights", sa.LargeBinary()),
        sa.PrimaryKeyConstraint("version"),
    )
    op.create_table(
        "spending",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("dollars", sa.Float(), nullable=False),
        sa.PrimaryKeyConstraint("day"),
    )
    op.create_table(
        "tallies",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("measure", sa.Text(), nullable=False),
        sa.Column("count", sa.Float(), nullable=False),
        sa.PrimaryKeyConstraint("day", "language", "measure"),
    )
    op.create_table(
        "verdicts",
        sa.Column("seq", SERIAL, nullable=False),
        sa.Column("verdict_id", sa.Text(), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("ref", sa.Text()),
        sa.Column("author", sa.Text()),
        sa.Column("thread", sa.Text()),
        sa.Column("language", sa.Text()),
        sa.Column("score", sa.Float()),
        sa.Column("comment", sa.JSON()),
        sa.Column("result", sa.JSON()),
        sa.Column("folded", sa.Text()),
        sa.Column("text_hash", sa.Text()),
        sa.Column("label", sa.Text()),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("decided_by", sa.Text(), nullable=False),
        sa.Column("rule", sa.Text()),
        sa.Column("decision", sa.Text()),
        sa.Column("deciders", sa.JSON()),
        sa.Column("decided_at", sa.DateTime()),
        sa.Column("previous", sa.JSON()),
        sa.Column("flagged", sa.Boolean(), nullable=False),
        sa.Column("audit", sa.Boolean(), nullable=False),
        sa.Column("hard", sa.Boolean(), nullable=False),
        sa.Column("appealed", sa.Boolean(), nullable=False),
        sa.Column("disputed_at", sa.DateTime()),
        sa.Column("superseded_by", sa.Text()),
        sa.Column("erased", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("seq"),
    )
    op.create_index("verdicts_by_action_seq", "verdicts", ["action", "seq"])
    op.create_index("verdicts_by_author_seq", "verdicts", ["author", "seq"])
    op.create_index("verdicts_by_decided_at", "verdicts", ["decided_at"])
    op.create_index(
        "verdicts_by_erased_flagged_received_at", "verdicts", ["erased", "flagged", "received_at"]
    )
    op.create_index("verdicts_by_hard_seq", "verdicts", ["hard", "seq"])
    op.create_index("verdicts_by_label_seq", "verdicts", ["label", "seq"])
    op.create_index("verdicts_by_received_at", "verdicts", ["received_at"])
    op.create_index("verdicts_by_ref_seq", "verdicts", ["ref", "seq"])
    op.create_index("verdicts_by_thread_seq", "verdicts", ["thread", "seq"])
    op.create_index("verdicts_by_verdict_id", "verdicts", ["verdict_id"], unique=True)
    op.create_table(
        "webhooks",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("secret", sa.Text(), nullable=False),
        sa.Column("delivered", SERIAL, nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "cases",
        sa.Column("seq", SERIAL, autoincrement=False, nullable=False),
        sa.Column("opened_at", sa.DateTime(), nullable=False),
        sa.Column("tier", sa.Integer(), nullable=False),
        sa.Column("uncertainty", sa.Float(), nullable=False),
        sa.Column("toxicity", sa.Float(), nullable=False),
        sa.Column("reasons", sa.JSON(), nullable=False),
        sa.Column("escalated", sa.Boolean(), nullable=False),
        sa.Column("claimed_by", sa.Text()),
        sa.Column("lease_until", sa.DateTime()),
        sa.ForeignKeyConstraint(
            ["seq"],
            ["verdicts.seq"],
        ),
        sa.PrimaryKeyConstraint("seq"),
    )
    op.create_index("cases_by_opened_at", "cases", ["opened_at"])
    op.create_index("cases_by_tier_toxicity_seq", "cases", ["tier", "toxicity", "seq"])
    op.create_index("cases_by_tier_uncertainty_seq", "cases", ["tier", "uncertainty", "seq"])
    op.create_table(
        "deliveries",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("webhook", sa.Integer(), nullable=False),
        sa.Column("sequence", SERIAL, nullable=False),
        sa.Column("attempt", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("delivered", sa.Boolean(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["webhook"], ["webhooks.id"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("deliveries_by_at", "deliveries", ["at"])
    op.create_index("deliveries_by_webhook", "deliveries", ["webhook"])
    op.create_table(
        "history",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("seq", SERIAL, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("by", sa.Text(), nullable=False),
        sa.Column("label", sa.Text()),
        sa.Column("action", sa.Text()),
        sa.Column("score", sa.Float()),
        sa.Column("model", sa.Text()),
        sa.Column("rule", sa.Text()),
        sa.Column("reason", sa.JSON()),
        sa.ForeignKeyConstraint(
            ["seq"],
            ["verdicts.seq"],
        ),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("history_by_seq", "history", ["seq"])
    op.create_table(
        "job_chunks",
        sa.Column("job", sa.Text(), nullable=False),
        sa.Column("first", sa.Integer(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("lease_until", sa.DateTime()),
        sa.ForeignKeyConstraint(["job"], ["jobs.id"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("job", "first"),
    )
    op.create_index("job_chunks_by_first", "job_chunks", ["first"])
    op.create_index("job_chunks_by_lease_until", "job_chunks", ["lease_until"])
    op.create_table(
        "job_rows",
        sa.Column("job", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("author", sa.Text()),
        sa.Column("ref", sa.Text()),
        sa.Column("cells", sa.JSON(), nullable=False),
        sa.Column("comment", sa.JSON()),
        sa.Column("result", sa.JSON()),
        sa.ForeignKeyConstraint(["job"], ["jobs.id"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("job", "position"),
    )
    op.create_index("job_rows_by_author", "job_rows", ["author"])
    op.create_index("job_rows_by_ref", "job_rows", ["ref"])
    op.create_table(
        "phrases",
        sa.Column("seq", SERIAL, nullable=False),
        sa.Column("phrase", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(
            ["seq"],
            ["verdicts.seq"],
        ),
        sa.PrimaryKeyConstraint("seq", "phrase"),
    )
    op.create_index("phrases_by_day_phrase", "phrases", ["day", "phrase"])
    op.create_table(
        "reports",
        sa.Column("seq", SERIAL, nullable=False),
        sa.Column("reporter", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["seq"],
            ["verdicts.seq"],
        ),
        sa.PrimaryKeyConstraint("seq", "reporter"),
    )
    op.create_table(
        "sessions",
        sa.Column("token_hash", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["name"],
            ["accounts.name"],
        ),
        sa.PrimaryKeyConstraint("token_hash"),
    )
    op.create_table(
        "votes",
        sa.Column("seq", SERIAL, nullable=False),
        sa.Column("voter", sa.Text(), nullable=False),
        sa.Column("label", sa.Text()),
        sa.Column("rule", sa.Text()),
        sa.ForeignKeyConstraint(
            ["seq"],
            ["verdicts.seq"],
        ),
        sa.PrimaryKeyConstraint("seq", "voter"),
    )
