"""An author who may harm themselves. It is no offence, so no words are marked."""

from collections.abc import Iterator

from werdykt.pipelines.checks.subject import Hit, Subject
from werdykt.pipelines.policy import SELF_HARM


def check(subject: Subject) -> Iterator[Hit]:
    signals = subject.verdict.signals
    if subject.policy.is_self_harm(signals):
        yield Hit("own", SELF_HARM, score=signals.self_harm or 0)
