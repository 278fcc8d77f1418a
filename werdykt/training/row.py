"""A labelled comment, whatever its source."""

import re
import zlib
from dataclasses import dataclass, field

from werdykt.pipelines.reasons import EXCUSES, TARGETS
from werdykt.text.spelling import fold
from werdykt.verdict import CATEGORIES

VALIDATION_PERCENT = 12
HEADS = ("toxicity", *CATEGORIES, "disagreement", "irony", "self_harm", "spam", *TARGETS, *EXCUSES)
HARMLESS = dict.fromkeys(
    ("toxicity", "insult", "obscene", "threat", "identity_attack", "self_harm", "spam"), 0.0
)


@dataclass(frozen=True)
class Row:
    text: str
    language: str
    toxic: bool | None = None
    targets: dict[str, float] = field(default_factory=dict)  # by head; absent means unlabelled
    spans: tuple[tuple[int, int], ...] | None = None  # None means unlabelled
    marks: tuple[float, ...] | None = None  # a teacher's stand-in for `spans`, word by word
    translation: str = ""
    frame: str = ""  # what the text was filled in from

    @property
    def held_out(self) -> bool:
        """Decided by the letters alone, so a text that two sources share falls on one side."""
        letters = re.sub("[^a-z]", "", fold(self.frame or self.text))
        return zlib.crc32(letters.encode()) % 100 < VALIDATION_PERCENT
