"""Threats, as the screen reads them: in the author's own words, or in what they quote."""

from collections.abc import Iterator

from werdykt.pipelines.checks.subject import Hit, Subject
from werdykt.pipelines.policy import TOXICITY


def check(subject: Subject) -> Iterator[Hit]:
    verdict, policy = subject.verdict, subject.policy
    allowed = verdict.decided_by == "policy"
    if policy.is_threat(verdict.categories) and not allowed:
        places = [(span.start, span.end) for span in verdict.spans]
        yield Hit("own", TOXICITY, places, verdict.categories.threat or 0)
    elif verdict.warns("quoted_threat"):
        quotes = [aside for aside in subject.asides if policy.is_threat(aside.categories)]
        places = sorted((span.start, span.end) for quote in quotes for span in quote.spans)
        score = max((quote.categories.threat or 0 for quote in quotes), default=policy.threat_from)
        yield Hit("quoted", TOXICITY, places, score)
