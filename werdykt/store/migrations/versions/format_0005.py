"""Leases on uploads, the holders of chunks, owed scrubs, trial writes, and evaluations."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("loading_until", sa.DateTime()))
    op.execute("UPDATE jobs SET loading_until = created_at WHERE state = 'loading'")
    op.add_column("job_chunks", sa.Column("holder", sa.Text()))
    op.create_table(
        "scrubs",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("at", sa.DateTime(), nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_table("probes", sa.Column("padding", sa.LargeBinary()))
    _add_evaluations()


def _add_evaluations() -> None:
    op.create_table(
        "evaluations",
        sa.Column("id", sa.Text(), primary_key=True),
        sa.Column("owner", sa.Text(), nullable=False),
        sa.Column("site", sa.Text(), nullable=False, server_default="default"),
        sa.Column("name", sa.JSON(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("total", sa.Integer(), nullable=False),
        sa.Column("done", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("lease_until", sa.DateTime(), nullable=False),
        sa.Column("report", sa.JSON()),
    )
    of_a_run = sa.ForeignKey("evaluations.id", ondelete="CASCADE")
    op.create_table(
        "evaluation_quotes",
        sa.Column("evaluation", sa.Text(), of_a_run, primary_key=True),
        sa.Column("shelf", sa.Text(), primary_key=True),
        sa.Column("position", sa.Integer(), primary_key=True),
        sa.Column("author", sa.Text()),
        sa.Column("ref", sa.Text()),
        sa.Column("comment", sa.JSON(), nullable=False),
    )
    for column in ("author", "ref"):
        op.create_index(f"evaluation_quotes_by_{column}", "evaluation_quotes", [column])
