"""Which comments the judge reads."""

import threading
import zlib
from dataclasses import dataclass, field

from werdykt.pipelines.screens import Reading

# Chosen on validation rows, so that together they fit the usual budget.
_HOSTILE_TO_A_GROUP = 0.15
_IRONIC = 0.5
_DIVISIVE = 0.55
_AUDIT_SHARE = 0.005
_SAVED_UP = 10


def drawn(text: str, share: float, purpose: str) -> bool:
    """A lottery by hash, so that the same text always fares the same."""
    return zlib.crc32(f"{purpose} {text}".encode()) < share * 2**32


class Budget:
    """Each comment earns `share` of an extra call to the judge; a few can be saved up."""

    def __init__(self, share: float) -> None:
        self._share, self._lock = share, threading.Lock()
        self._calls = float(_SAVED_UP if share else 0)

    def allows(self, wanted: bool) -> bool:
        """To be asked once for every comment."""
        with self._lock:
            self._calls = min(self._calls + self._share, _SAVED_UP)
            granted = wanted and self._calls >= 1
            self._calls -= granted
            return granted


@dataclass(frozen=True)
class Gate:
    threshold: float | None = None  # None lets every comment through
    budget: Budget = field(default_factory=lambda: Budget(0))
    disputes_only: bool = False  # those, and deep analyses, do not come through the gate

    def opens(self, text: str, reading: Reading, threshold: float | None = None) -> str | None:
        """Why the judge should read this comment; None if it need not."""
        if self.disputes_only:
            return None
        threshold = self.threshold if threshold is None else threshold
        if threshold is None:
            return "every_comment"
        above = reading.highest > threshold
        suspicion = None if above else blind_spot(text, reading)
        if self.budget.allows(suspicion is not None):
            return suspicion
        return "above_threshold" if above else None


def blind_spot(text: str, reading: Reading) -> str | None:
    """A sign of the kind of abuse that a screen scores low."""
    signs = {
        "group_named": (reading.categories.identity_attack or 0) >= _HOSTILE_TO_A_GROUP,
        "likely_irony": (reading.irony or 0) >= _IRONIC,
        "likely_disagreement": (reading.disagreement or 0) >= _DIVISIVE,
        "audit_sample": drawn(text, _AUDIT_SHARE, "gate"),
    }
    return next((code for code, present in signs.items() if present), None)
