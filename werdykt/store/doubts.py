"""The model's doubts about a site's latest comments, against which a new doubt is ranked."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, func, select

from werdykt.pipelines.review import Doubt
from werdykt.store.tables import doubts, verdicts

_WINDOW = 1000  # comments; the default share is 30 of them, enough for a steady cut-off

# Built once, since they run for every request that has a doubt.
_LATEST = (
    select(verdicts.c.seq, verdicts.c.import_key)
    .where(verdicts.c.site == bindparam("site"))
    .order_by(verdicts.c.seq.desc())
    .limit(_WINDOW)
    .subquery()
)
_SPAN = select(func.count() - func.count(_LATEST.c.import_key), func.min(_LATEST.c.seq))
_OWN = doubts.c.site == bindparam("own")
_FORGETTING = doubts.delete().where(_OWN, doubts.c.seq < bindparam("first"))
_OF_SITE = select(*doubts.c[Doubt._fields]).where(_OWN)


class Recent(NamedTuple):
    comments: int
    doubts: list[Doubt]


def recent(db: Connection, site: str) -> Recent:
    """Also forgets the doubts that are older."""
    comments, first = db.execute(_SPAN, {"site": site}).one()
    db.execute(_FORGETTING, {"own": site, "first": first or 0})
    found = db.execute(_OF_SITE, {"own": site}).all()
    return Recent(comments, [Doubt(*row) for row in found])


def add(db: Connection, site: str, numbered: Mapping[int, Doubt]) -> None:
    if numbered:
        rows = [{"seq": seq, "site": site, **doubt._asdict()} for seq, doubt in numbered.items()]
        db.execute(doubts.insert(), rows)
