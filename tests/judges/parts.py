"""What the tests of judges share: answers, a screen with a fixed score, and reading verdicts."""

import json
import re
from dataclasses import dataclass, field

from werdykt.pipelines.screens import Reading

INSULT, POLISH_INSULT, THANKS = "You are a stupid idiot", "Ty idioto", "Thanks for the article"
RATIONALE = "The judge's own reason."
ARGUMENT = {
    "target": "person",
    "quoted": False,
    "case_for_toxic": "It calls the reader names.",
    "case_for_non_toxic": "It may be banter.",
}


def answer(label, confidence=95, **fields):
    usual = {"quotes": [], "ironic": False, "rationale": RATIONALE}
    return json.dumps(usual | {"label": label, "confidence": confidence} | fields)


def fenced(message):
    """The parts of a message, by their tags."""
    parts = re.findall(r"^<((\w+) \w+)>\n(.*?)\n</\1>$", message, re.DOTALL | re.MULTILINE)
    return {name: text for _, name, text in parts}


def codes(notices):
    return [notice.code for notice in notices]


def stands_on_the_screen(verdict, code):
    """What every failure of the judge must leave behind."""
    return (
        codes(verdict.warnings) == [code]
        and (verdict.decided_by, verdict.opinion) == ("screen", None)
        and verdict.score == verdict.screen_score is not None
        and "judge_failed" in codes(verdict.review_reasons)
        and verdict.needs_review
    )


@dataclass
class FixedScreen:
    score: float
    signs: dict = field(default_factory=dict)

    def read(self, passages):
        return [Reading("fixed", self.score, **self.signs) for _ in passages]
