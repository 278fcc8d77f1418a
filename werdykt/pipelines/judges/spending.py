"""What a judge costs, and the cap on a day's spending."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import NamedTuple, Protocol

from werdykt.pipelines.judges import JudgeError


class Price(NamedTuple):
    """US dollars for a million tokens."""

    input: float
    output: float

    def of(self, input_tokens: int, output_tokens: int) -> float:
        return (self.input * input_tokens + self.output * output_tokens) / 1e6


BATCH_RATE = 0.5  # of the price, through Google's Batch API
# For a model that we know no price of. Too high a guess only stops the judge early.
ASSUMED_PRICE = Price(4, 18)
# Google sends the older names on to the newer models.
_FLASH = {"gemini-3.8-flash", "gemini-3.7-flash", "gemini-3.6-flash", "gemini-3.5-flash"}
_FLASH_LITE = {"gemini-3.5-flash-lite", "gemini-2.5-flash"}


def known_price(model: str, day: date | None = None) -> Price | None:
    """Google's prices, as announced in December 2026."""
    name = re.sub(r"^models/|-\d{3}$", "", model)
    if name in _FLASH:
        return Price(0.75, 3.75) if (day or today()) < date(2027, 1, 1) else Price(1.50, 7.50)
    return Price(0.30, 2.50) if name in _FLASH_LITE else None


def list_price(model: str, day: date | None = None) -> Price:
    return known_price(model, day) or ASSUMED_PRICE


def today() -> date:
    return datetime.now(UTC).date()


class Ledger(Protocol):
    def add(self, day: date, dollars: float) -> float:
        """Add to a day's total, in one atomic step, and return the new total."""
        ...


class MemoryLedger:
    """For one process, until it ends."""

    def __init__(self) -> None:
        self._totals: dict[date, float] = {}
        self._lock = threading.Lock()

    def add(self, day: date, dollars: float) -> float:
        with self._lock:
            self._totals[day] = self._totals.get(day, 0) + dollars
            return self._totals[day]


@dataclass(frozen=True)
class Reservation:
    ledger: Ledger
    day: date
    dollars: float

    def settle(self, spent: float) -> None:
        self.ledger.add(self.day, spent - self.dollars)


@dataclass(frozen=True)
class Cap:
    dollars: float
    ledger: Ledger

    def left(self) -> float:
        return self.dollars - self.ledger.add(today(), 0)

    def reserve(self, estimate: float) -> Reservation:
        """Set money aside before a call, so that calls in flight cannot pass the cap together."""
        reservation = Reservation(self.ledger, today(), estimate)
        if self.ledger.add(reservation.day, estimate) > self.dollars:
            reservation.settle(0)
            remedy = "Raise" if estimate > self.dollars else "Wait for midnight UTC, or raise"
            raise JudgeError(
                "judge_over_budget",
                f"About ${estimate:.3f} more would pass today's cap of ${self.dollars:g}. "
                f"{remedy} WERDYKT_DAILY_CAP_USD.",
            )
        return reservation

    @contextmanager
    def paying(self, estimate: float) -> Iterator[Reservation]:
        """For one call. If it fails the money comes back; if not, the caller settles."""
        reservation = self.reserve(estimate)
        try:
            yield reservation
        except JudgeError as error:
            if error.code != "judge_timeout":  # an answer that we gave up on may still be billed
                reservation.settle(0)
            raise
