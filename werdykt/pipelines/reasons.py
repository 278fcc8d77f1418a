"""What highlights cannot say: whom a comment attacks, or why its rude word did no harm."""

from collections.abc import Mapping
from typing import TypeVar

from werdykt.verdict import Excuse, Target

# By head. The first are taught on abuse alone, and the second on harmless comments alone.
TARGETS: Mapping[str, Target] = {"at_reader": "reader", "at_person": "person", "at_group": "group"}
EXCUSES: Mapping[str, Excuse] = {
    "quoted": "quoted",
    "denied": "denied",
    "at_author": "author",
    "at_nobody": "nobody",
}
SURE = 0.7  # a head is validated at this probability, and silent below it

Reason = TypeVar("Reason")


def likeliest(reasons: Mapping[str, Reason], scores: Mapping[str, float]) -> Reason | None:
    head = max(reasons, key=lambda head: scores.get(head, 0))
    return reasons[head] if scores.get(head, 0) >= SURE else None
