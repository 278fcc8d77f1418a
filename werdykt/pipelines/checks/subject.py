"""What a check is given, and what it gives back."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens import Reading
from werdykt.text.passage import Passage
from werdykt.verdict import Verdict


@dataclass(frozen=True)
class Subject:
    passage: Passage
    verdict: Verdict  # as the score and the allow list leave it
    policy: Policy
    asides: Sequence[Reading] = ()  # the screen's readings of its quotes and code
    url: str | None = None  # where the comment stands


class Hit(NamedTuple):
    kind: str  # with the check's name, the key of its message
    rule: str
    places: Sequence[tuple[int, int]] = ()  # in the text as sent
    score: float = 1


Check = Callable[[Subject], Iterable[Hit]]
