"""A site's past comments with their decisions. They become history: no work, and no news."""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection

from werdykt import turns
from werdykt.access.accounts import check_site_name
from werdykt.files import Table
from werdykt.moderation import lifecycle
from werdykt.moderation.backend import Backend
from werdykt.moderation.origins import Origins
from werdykt.moderation.statuses import Statuses
from werdykt.records import Decision, Import
from werdykt.store import accounts, history, imports, verdicts
from werdykt.store.database import Database
from werdykt.store.tables import now
from werdykt.verdict import Comment, Verdict

_AT_A_TIME = 500
_DECISIONS = {
    "publish": Decision(action="publish"),
    "reject": Decision(action="reject"),
    "spam": Decision(action="reject", rule="spam"),
}
_LONG_AGO = datetime(1970, 1, 2, tzinfo=UTC)


class Decided(NamedTuple):
    key: str  # the same in every export that has the comment
    meaning: str
    comment: Comment | None  # None if the row is faulty


class Analysed(NamedTuple):
    """Some rows, ready to be stored."""

    rows: Sequence[Decided]
    verdicts: dict[str, Verdict]  # by key, of those that were new


@dataclass(frozen=True)
class PastFile:
    table: Table
    statuses: Statuses
    origins: Origins
    plan: Import

    @classmethod
    def survey(cls, table: Table, site: str, column: str | None, told: Iterable[str]) -> "PastFile":
        check_site_name(site)
        statuses, origins = Statuses.of(table.columns, column, told), Origins.of(table)
        undated = 0

        def cells() -> Iterator[dict[str, Any]]:
            nonlocal undated
            for row in table:
                turns.give_way()
                comment = origins.comment(row)
                undated += bool(comment and not comment.created_at)
                yield row.cells

        read = statuses.survey(cells())
        plan = Import(
            site=site,
            status_column=statuses.column,
            statuses=read,
            ref_column=origins.ref,
            author_column=origins.author,
            date_column=origins.date,
            undated=undated,
        )
        return cls(table, statuses, origins, plan)

    @property
    def total(self) -> int:
        return sum(status.rows for status in self.plan.statuses if status.meaning in _DECISIONS)

    def __iter__(self) -> Iterator[Decided]:
        meanings = {each.status: each.meaning for each in self.plan.statuses}
        # A nameless database lives on disk until it is closed, so memory does not grow.
        with closing(sqlite3.connect("")) as seen:
            seen.execute("CREATE TABLE seen (name TEXT PRIMARY KEY, times) WITHOUT ROWID")
            for row in self.table:
                if (meaning := meanings.get(self.statuses.status(row.cells))) in _DECISIONS:
                    comment = self.origins.comment(row)
                    yield Decided(self._key(comment, seen) if comment else "", meaning, comment)

    def _key(self, comment: Comment, seen: sqlite3.Connection) -> str:
        """Rows that nothing tells apart are counted: two readers may both have said "Thanks"."""
        if comment.ref:
            return _digest(self.plan.site, comment.ref)
        # Saving a file in Excel drops the seconds.
        minute = comment.created_at and comment.created_at.timestamp() // 60
        name = _digest(self.plan.site, comment.author, minute, comment.text)
        counting = "INSERT INTO seen VALUES (?, 1) ON CONFLICT DO UPDATE SET times = times + 1"
        seen.execute(counting, [name])
        (times,) = seen.execute("SELECT times FROM seen WHERE name = ?", [name]).fetchone()
        return _digest(name, times)


def analysed(backend: Backend, site: str, rows: Sequence[Decided]) -> Analysed:
    """Without the judge, whose budget is for today's comments."""
    with backend.database.reading() as db:
        new = _new(db, site, rows)
    pipeline = replace(backend.pipeline(), judge=None)
    given = pipeline.analyze([comment for comment, _ in new.values()], remember=False)
    return Analysed(rows, dict(zip(new, given, strict=True)))


def keep(db: Connection, so_far: Import, batch: Analysed, by: str) -> Import:
    at, site = now(), so_far.site
    differing = _differing(db, batch.rows)
    new = _new(db, site, batch.rows)  # the site may have sent some of them meanwhile
    steps = {
        key: lifecycle.recall(
            verdict.but(verdict_id=verdicts.new_id()), decision, _made_at(comment, at), by, at
        )
        for key, (comment, decision) in new.items()
        if (verdict := batch.verdicts.get(key)) and not verdict.error
    }
    if steps:
        accounts.add_site(db, site)
        keyed = {key: (new[key][0], step.state) for key, step in steps.items()}
        numbers = verdicts.add_imported(db, site, keyed, at)
        history.append(db, [(numbers[s.state.verdict_id], s.history[0]) for s in steps.values()])
    failed = len(new) - len(steps) + sum(row.comment is None for row in batch.rows)
    return so_far.but(
        added=so_far.added + len(steps),
        known=so_far.known + len(batch.rows) - len(steps) - failed,
        differing=so_far.differing + differing,
        failed=so_far.failed + failed,
    )


def take_back(database: Database, site: str) -> int:
    """Remove the site's imported comments that nothing has happened to since, and count them."""
    removed = 0
    while True:
        with database.erasing() as db:
            removed += (count := imports.remove_untouched(db, site, _AT_A_TIME))
        if not count:
            return removed


def _new(db: Connection, site: str, rows: Sequence[Decided]) -> dict[str, tuple[Comment, Decision]]:
    usable: dict[str, tuple[Comment, Decision]] = {}
    for key, meaning, comment in rows:
        if comment:
            usable.setdefault(key, (comment, _DECISIONS[meaning]))
    keys = imports.known_keys(db, usable)
    refs = imports.known_refs(db, site, [c.ref for c, _ in usable.values() if c.ref])
    return {key: new for key, new in usable.items() if key not in keys and new[0].ref not in refs}


def _differing(db: Connection, rows: Sequence[Decided]) -> int:
    """How many an earlier import stored, and now stand otherwise than the file says."""
    stored = imports.actions(db, [row.key for row in rows])
    return sum(
        row.key in stored and stored[row.key] != _DECISIONS[row.meaning].action for row in rows
    )


def _made_at(comment: Comment, at: datetime) -> datetime:
    """Learning takes the newest decisions, and these must not pass for today's."""
    return max(_LONG_AGO, min(at, comment.created_at or _LONG_AGO))


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32]
