"""What a request with an `Idempotency-Key` made, so that a retry makes nothing more."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Self

from sqlalchemy import Connection, select

from werdykt.errors import RefusedError
from werdykt.records import DEFAULT_SITE, Caller
from werdykt.store.tables import now, receipts


@dataclass(frozen=True)
class Receipt:
    key: str
    request: str

    @classmethod
    def of(cls, caller: Caller, key: str, request: bytes) -> Self:
        """A revoked key's name can go to another site. Stored receipts name no default site."""
        site = "" if caller.site == DEFAULT_SITE else f"{caller.site}/"
        named = f"{site}{caller.name}\0{key}".encode()
        return cls(hashlib.sha256(named).hexdigest(), hashlib.sha256(named + request).hexdigest())

    def made(self, db: Connection) -> list[str] | None:
        """The ids of what the first try made; None if this is the first."""
        row = db.execute(select(receipts).where(receipts.c.key == self.key)).first()
        if row and row.request != self.request:
            raise RefusedError(
                422,
                "key_reused",
                "This Idempotency-Key was used for another request. Send a new key.",
            )
        return row.made if row else None

    def keep(self, db: Connection, made: list[str]) -> None:
        db.execute(
            receipts.insert().values(key=self.key, request=self.request, at=now(), made=made)
        )


def forget(db: Connection, before: datetime) -> None:
    db.execute(receipts.delete().where(receipts.c.at < before))
