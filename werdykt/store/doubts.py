"""The model's doubts about a site's latest comments, against which a new doubt is ranked."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from werdykt.pipelines.review import Doubt
from werdykt.store.tables import doubts, verdicts

_WINDOW = 1000  # comments; the default share is 30 of them, enough for a steady cut-off


class Recent(NamedTuple):
    comments: int
    doubts: list[Doubt]


def recent(db: Connection, site: str) -> Recent:
    """Also forgets the doubts that are older."""
    seq = verdicts.c.seq
    latest = select(seq).where(verdicts.c.site == site).order_by(seq.desc()).limit(_WINDOW)
    window = latest.subquery()
    comments, first = db.execute(select(func.count(), func.min(window.c.seq))).one()
    db.execute(doubts.delete().where(doubts.c.site == site, doubts.c.seq < (first or 0)))
    found = db.execute(select(*doubts.c[Doubt._fields]).where(doubts.c.site == site))
    return Recent(comments, [Doubt(*row) for row in found])


def add(db: Connection, site: str, numbered: Mapping[int, Doubt]) -> None:
    if numbered:
        rows = [{"seq": seq, "site": site, **doubt._asdict()} for seq, doubt in numbered.items()]
        db.execute(doubts.insert(), rows)
