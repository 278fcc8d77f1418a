"""What the judge has cost each day, across all processes."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import func, select

from werdykt.store.database import Database, upsert
from werdykt.store.tables import spending


@dataclass(frozen=True)
class StoredLedger:
    database: Database

    def add(self, day: date, dollars: float) -> float:
        with self.database.writing() as db:
            adding = (
                upsert(db.dialect.name, spending)
                .values(day=day, dollars=dollars)
                .on_conflict_do_update(
                    index_elements=["day"], set_={"dollars": spending.c.dollars + dollars}
                )
            )
            return float(db.execute(adding.returning(spending.c.dollars)).scalar_one())

    def total(self) -> float:
        with self.database.reading() as db:
            return float(db.scalar(select(func.sum(spending.c.dollars))) or 0)
