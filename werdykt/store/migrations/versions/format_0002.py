"""Sites, the queue's order, and what a case remembers once it is closed."""

from collections.abc import Iterator, Sequence
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
HELD = 3
TIERS = {
    "threat": 5, "appeal": 4, "disputed": 4, "reported": 2, "many_reports": 2, "failed": 2,
    "edited_after_rejection": 2, "suggested": 2, "undone": 2, "voted": 2, "audit": 1,
}  # fmt: skip
MESSAGES = {
    "threat": {"en": "It may be a threat.", "pl": "To może być groźba."},
    "disputed": {"en": "Somebody disputes the verdict.", "pl": "Ktoś złożył skargę na werdykt."},
}


def table(name: str, columns: str, json: str | None = None) -> sa.TableClause:
    typed = [sa.column(json, sa.JSON())] if json else []
    return sa.table(name, *map(sa.column, columns.split()), *typed)


verdicts = table(
    "verdicts",
    "seq verdict_id language score action erased superseded_by disputed_at reanalysis_due",
    json="closed_reasons",
)
cases = table("cases", "seq tier", json="reasons")
events = table("events", "type verdict_id")
history = table("history", "seq kind")

ALERTED = verdicts.c.verdict_id.in_(
    sa.select(events.c.verdict_id).where(events.c.type == "alert.threat")
)
WAITING = verdicts.c.seq.in_(sa.select(cases.c.seq))


def upgrade() -> None:
    add_sites()
    add_columns()
    rank_open_cases()
    remember_closed_cases()
    resume_lost_reanalyses()


def add_sites() -> None:
    sites = op.create_table("sites", sa.Column("name", sa.Text(), primary_key=True))
    op.bulk_insert(sites, [{"name": "default"}])
    for name in ("accounts", "cases", "events", "jobs", "verdicts", "webhooks"):
        op.add_column(name, sa.Column("site", sa.Text(), nullable=False, server_default="default"))
    op.create_index("verdicts_by_site_seq", "verdicts", ["site", "seq"])
    op.create_index("events_by_site_sequence", "events", ["site", "sequence"])


def add_columns() -> None:
    for column in (
        sa.Column("sent_at", sa.DateTime()),
        sa.Column("revision", sa.Integer(), nullable=False, server_default="0"),
        sa.Column("closed_reasons", sa.JSON()),
        sa.Column("reanalysis_due", sa.DateTime()),
    ):
        op.add_column("verdicts", column)
    owed = sa.text("reanalysis_due IS NOT NULL")
    op.create_index(
        "verdicts_by_reanalysis_due",
        "verdicts",
        ["reanalysis_due"],
        sqlite_where=owed,
        postgresql_where=owed,
    )
    op.create_table(
        "authorships",
        *(sa.Column(name, sa.Text(), primary_key=True) for name in ("site", "author", "ref")),
    )
    op.create_index("authorships_by_ref", "authorships", ["ref"])
    op.create_table(
        "doubts",
        sa.Column(
            "seq", SERIAL, sa.ForeignKey("verdicts.seq"), primary_key=True, autoincrement=False
        ),
        sa.Column("site", sa.Text(), nullable=False),
        sa.Column("uncertainty", sa.Float(), nullable=False),
        sa.Column("toxicity", sa.Float(), nullable=False),
        sa.Column("queued", sa.Boolean(), nullable=False),
    )


def rank_open_cases() -> None:
    """In format 0001 an undo dropped a case's reasons, so threats and disputes get theirs back."""
    query = sa.select(verdicts, cases.c.reasons, ALERTED.label("alerted"))
    for page in pages(query.join_from(cases, verdicts, cases.c.seq == verdicts.c.seq), cases.c.seq):
        changes = []
        for row in page:
            reasons = row.reasons + lost_reasons(row, {reason["code"] for reason in row.reasons})
            held = row.action == "hold" and row.score is not None
            tier = max([HELD if held else 0, *(TIERS.get(r["code"], 0) for r in reasons)])
            changes.append({"number": row.seq, "tier": tier, "reasons": reasons})
        op.get_bind().execute(cases.update().where(cases.c.seq == sa.bindparam("number")), changes)


def remember_closed_cases() -> None:
    """So that undoing a decision from before the upgrade puts the case back in its place."""
    query = sa.select(verdicts, ALERTED.label("alerted")).where(
        ALERTED | verdicts.c.disputed_at.is_not(None), ~WAITING, sa.not_(verdicts.c.erased)
    )
    for page in pages(query, verdicts.c.seq):
        op.get_bind().execute(
            verdicts.update().where(verdicts.c.seq == sa.bindparam("number")),
            [{"number": row.seq, "closed_reasons": lost_reasons(row, set())} for row in page],
        )


def resume_lost_reanalyses() -> None:
    done = sa.exists().where(history.c.seq == verdicts.c.seq, history.c.kind == "reanalysed")
    op.execute(
        verdicts.update()
        .where(WAITING, verdicts.c.disputed_at.is_not(None), verdicts.c.score.is_not(None), ~done)
        .values(reanalysis_due=verdicts.c.disputed_at)
    )


def lost_reasons(row: sa.Row[Any], present: set[str]) -> list[dict[str, str]]:
    due = {"threat": row.alerted, "disputed": row.disputed_at and "appeal" not in present}
    tongue = "pl" if row.language == "pl" else "en"
    return [
        {"code": code, "message": MESSAGES[code][tongue]}
        for code, applies in due.items()
        if applies and code not in present
    ]


def pages(query: sa.Select[Any], seq: sa.ColumnClause[int]) -> Iterator[Sequence[sa.Row[Any]]]:
    after = 0
    while page := op.get_bind().execute(query.where(seq > after).order_by(seq).limit(20_000)).all():
        yield page
        after = page[-1].seq
