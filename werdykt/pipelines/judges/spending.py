"""What Gemini costs, and the cap on a day's spending."""

import threading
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


def list_price(model: str, day: date | None = None) -> Price:
    """Google's prices of December 2026. Any model that is not a Flash-Lite counts as a Flash."""
    if "flash-lite" in model:
        return Price(0.30, 2.50)
    return Price(0.75, 3.75) if (day or today()) < date(2027, 1, 1) else Price(1.50, 7.50)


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

    def reserve(self, estimate: float) -> Reservation:
        """Set money aside before a call, so that calls in flight cannot pass the cap together."""
        reservation = Reservation(self.ledger, today(), estimate)
        if self.ledger.add(reservation.day, estimate) > self.dollars:
            reservation.settle(0)
            raise JudgeError(
                "judge_over_budget",
                f"About ${estimate:.3f} more would pass today's cap of ${self.dollars:g}. "
                "Wait for midnight UTC, or raise WERDYKT_DAILY_CAP_USD.",
            )
        return reservation
