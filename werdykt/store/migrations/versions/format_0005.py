"""Leases on uploads, the holders of chunks, scrubs that are owed, and a table for trying writes."""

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
