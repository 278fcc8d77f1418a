"""Sites' own decisions, notices, imports, webhooks' choices, and the channels for alerts."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
FLAGS = {"accounts": "may_decide", "reports": "illegal", "webhooks": "disabled"}


def upgrade() -> None:
    for table, name in FLAGS.items():
        flag: sa.Column[bool] = sa.Column(
            name, sa.Boolean(), nullable=False, server_default=sa.false()
        )
        op.add_column(table, flag)
    op.add_column("history", sa.Column("illegal", sa.Boolean()))
    op.add_column("history", sa.Column("via", sa.Text()))
    op.add_column("webhooks", sa.Column("events", sa.JSON()))
    op.add_column("jobs", sa.Column("imported", sa.JSON()))
    op.add_column("verdicts", sa.Column("import_key", sa.Text()))
    imported = sa.text("import_key IS NOT NULL")
    op.create_index(
        "verdicts_by_import_key",
        "verdicts",
        ["import_key"],
        sqlite_where=imported,
        postgresql_where=imported,
    )
    op.create_table(
        "channels",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("site", sa.Text()),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("events", sa.JSON(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("with_text", sa.Boolean(), nullable=False),
        sa.Column("delivered", SERIAL, nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("sent_at", sa.DateTime()),
        sa.Column("failure", sa.Text()),
        sqlite_autoincrement=True,
    )
