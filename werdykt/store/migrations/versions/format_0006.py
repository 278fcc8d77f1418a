"""Learning in the background, a judge's labels, and examples of what a model changed."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("site_models", sa.Column("examples", sa.JSON()))
    op.create_table(
        "learners",
        sa.Column("encoder", sa.Text(), primary_key=True),
        sa.Column("nightly", sa.Boolean(), nullable=False),
        sa.Column("run", sa.JSON()),
        sa.Column("holder", sa.Text()),
        sa.Column("lease_until", sa.DateTime()),
    )
    op.create_table(
        "judge_labels",
        sa.Column("wording", sa.Text(), primary_key=True),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("seq", SERIAL, sa.ForeignKey("verdicts.seq", ondelete="CASCADE")),
        sa.Column("comment", sa.JSON()),
        sa.Column("author", sa.Text()),
        sa.Column("ref", sa.Text()),
        sa.Column("language", sa.Text()),
        sa.Column("score", sa.Float()),
        sa.Column("judge", sa.Text()),
    )
    for name in ("seq", "author", "ref"):
        op.create_index(f"judge_labels_by_{name}", "judge_labels", [name])
