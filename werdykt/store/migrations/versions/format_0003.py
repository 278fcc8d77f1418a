"""Fingerprints, for finding copies of a comment; and what a job read from its file."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("jobs", sa.Column("text_column", sa.JSON()))
    op.add_column("jobs", sa.Column("skipped", sa.JSON()))
    op.create_table(
        "fingerprints",
        sa.Column("key", sa.BigInteger(), primary_key=True),
        sa.Column("seq", SERIAL, sa.ForeignKey("verdicts.seq"), primary_key=True),
    )
    op.create_index("fingerprints_by_seq", "fingerprints", ["seq"])
    op.create_table(
        "recent_texts",
        sa.Column("verdict_id", sa.Text(), primary_key=True),
        sa.Column("key", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
    )
    op.create_index("recent_texts_by_key", "recent_texts", ["key"])
    # The server replaces this mark with real keys, in the background.
    op.execute(
        "INSERT INTO fingerprints (key, seq) SELECT -1, seq FROM verdicts "
        "WHERE action = 'reject' AND decided_by = 'moderator' AND NOT erased"
    )
