"""What helps a moderator with a case: the author's record, a raid's size, and precedents."""

import math
import re
from collections import Counter
from typing import get_args

from sqlalchemy import Connection

from werdykt.moderation.backend import Backend
from werdykt.moderation.votes import MOST_IN_BULK
from werdykt.pipelines.checks import DANGERS
from werdykt.records import Background, Likeness, Precedent
from werdykt.store import authors, search, verdicts
from werdykt.store.verdicts import VerdictRow

_SEARCHED = 1500
_SHOWN = 3
_WORDINGS = 5
_ALIKE = 0.25
_STEM = re.compile(r"\b\w{2,5}")  # Polish inflects at the end


def background(backend: Backend, verdict_id: str) -> Background:
    with backend.database.reading() as db:
        row = verdicts.get(db, verdict_id)
        alike = {
            same: search.waiting_alike(db, row, same, MOST_IN_BULK) for same in get_args(Likeness)
        }
        return Background(
            author=authors.record(db, row.site, row.author) if row.author else None,
            waiting_alike={same: len(ids) for same, ids in alike.items()},
            alike=alike,
            similar=_precedents(db, row),
            earlier_wordings=_earlier_wordings(db, row),
        )


def _earlier_wordings(db: Connection, row: VerdictRow) -> list[str]:
    """The worst of them, so that no number of edits pushes a danger out of sight."""

    def gravity(old: VerdictRow) -> tuple[bool, bool, bool]:
        verdict = old.machine_verdict
        danger = any(map(verdict.found, DANGERS))
        return danger, old.standing.action == "reject", verdict.action != "publish"

    worst = sorted(verdicts.before(db, row), key=gravity, reverse=True)[:_WORDINGS]
    return [old.comment.text for old in worst]


def _precedents(db: Connection, row: VerdictRow) -> list[Precedent]:
    """Recent decisions that share the most rare words with this comment."""
    decided = [old for old in search.decided(db, _SEARCHED) if old.verdict_id != row.verdict_id]
    own, *others = (
        set(_STEM.findall(text[:1000]))
        for text in (row.folded or "", *(old.folded for old in decided))
    )
    seen = Counter(stem for stems in (own, *others) for stem in stems)
    weights = {stem: math.log(1 + (len(others) + 10) / count) for stem, count in seen.items()}

    def weight(stems: set[str]) -> float:
        return sum(weights[stem] for stem in stems)

    found = [
        Precedent(
            verdict_id=old.verdict_id,
            text=old.comment.text,
            label=old.decision,
            similarity=round(alike, 2),
        )
        for old, stems in zip(decided, others, strict=True)
        if own & stems
        and (alike := weight(own & stems) / math.sqrt(weight(own) * weight(stems))) >= _ALIKE
    ]
    return sorted(found, key=lambda precedent: -precedent.similarity)[:_SHOWN]
