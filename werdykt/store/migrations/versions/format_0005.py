"""Leases on uploads, the holders of chunks, owed scrubs, trial writes, evaluations, recounts."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

LIKELY = 0.5
RECOUNTED = ("non-toxic", "borderline", "toxic", "failed", "score")
PLAIN = "received_at language label score decision decided_by superseded_by import_key erased"

verdicts = sa.table(
    "verdicts",
    *map(sa.column, PLAIN.split()),
    sa.column("result", sa.JSON()),
    sa.column("previous", sa.JSON()),
)
tallies = sa.table(
    "tallies", sa.column("day", sa.Date()), *map(sa.column, ["language", "measure", "count"])
)

DAY = sa.func.date(verdicts.c.received_at, type_=sa.Date()).label("day")
SENT = verdicts.c.import_key.is_(None)
SUPERSEDED = verdicts.c.superseded_by.is_not(None)
BY_A_PERSON = verdicts.c.decided_by == "moderator"
OPPOSITE = sa.case((verdicts.c.score >= LIKELY, "non-toxic"), (verdicts.c.score < LIKELY, "toxic"))
FATES = {
    "moderated": BY_A_PERSON,
    "corrected": verdicts.c.decision == OPPOSITE,
    "unread": (verdicts.c.previous["action"].as_string() == "hold") & ~BY_A_PERSON,
}

Change = tuple[date, str | None, str, float]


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
    _add_recounts()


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


def _add_recounts() -> None:
    """What the tallies so far lack, now that a comment counts once, and as it stands."""
    recounts = op.create_table(
        "recounts",
        sa.Column("day", sa.Date(), primary_key=True),
        sa.Column("language", sa.Text(), primary_key=True),
        sa.Column("measure", sa.Text(), primary_key=True),
        sa.Column("count", sa.Float(), nullable=False),
    )
    sums: dict[tuple[date, str, str], float] = defaultdict(float)
    for changes in (_as_they_stand(), _less_what_was_counted(), _less_what_no_longer_holds()):
        for day, language, measure, amount in changes:
            sums[day, language if language in ("pl", "en") else "other", measure] += amount
    rows = [(*key, amount) for key, amount in sums.items() if amount]
    op.bulk_insert(recounts, [dict(zip(recounts.c.keys(), row, strict=True)) for row in rows])


def _as_they_stand() -> Iterator[Change]:
    """An erased verdict keeps its label and its score."""
    key = DAY, verdicts.c.language, verdicts.c.label
    fates = (sa.func.count().filter(condition) for condition in FATES.values())
    query = sa.select(*key, sa.func.count(), sa.func.sum(verdicts.c.score), *fates)
    rows = op.get_bind().execute(query.where(SENT, ~SUPERSEDED).group_by(*key))
    for day, language, label, *amounts in rows:
        for measure, amount in zip([label or "failed", "score", *FATES], amounts, strict=True):
            yield day, language, measure, amount or 0


def _less_what_was_counted() -> Iterator[Change]:
    query = sa.select(tallies).where(tallies.c.measure.in_(RECOUNTED))
    for day, language, measure, amount in op.get_bind().execute(query):
        yield day, language, measure, -amount


def _less_what_no_longer_holds() -> Iterator[Change]:
    """Categories and findings are erased with the text, so these cannot be counted afresh."""
    cleared = BY_A_PERSON & (verdicts.c.label == "non-toxic")
    query = sa.select(DAY, verdicts.c.language, verdicts.c.result, SUPERSEDED)
    query = query.where(SENT, sa.not_(verdicts.c.erased), SUPERSEDED | cleared)
    for day, language, result, superseded in op.get_bind().execute(query):
        categories = result.get("categories", {})
        measures = {name for name, score in categories.items() if (score or 0) >= LIKELY}
        if superseded:
            measures |= {f"check_{finding['check']}" for finding in result.get("findings", ())}
        yield from ((day, language, measure, -1) for measure in measures)
