"""Threats: those that the screen reads in a comment or its quotes, and announced attacks."""

from collections.abc import Iterator

from werdykt.pipelines.checks import attacks, personal_data
from werdykt.pipelines.checks.subject import Hit, Subject
from werdykt.pipelines.checks.word_lists import word_list
from werdykt.pipelines.policy import TOXICITY

# Of the threshold. An address dilutes a threat's score, though it adds to the danger.
_BESIDE_PERSONAL_DATA = 0.5


def check(subject: Subject) -> Iterator[Hit]:
    verdict, policy = subject.verdict, subject.policy
    allowed = verdict.decided_by == "policy"
    if not allowed and _is_threat(subject):
        places = [(span.start, span.end) for span in verdict.spans]
        yield Hit("own", TOXICITY, places, verdict.categories.threat or 0)
    elif not allowed and (places := _announced_attack(subject)):
        yield Hit("attack", TOXICITY, places)
    elif verdict.warns("quoted_threat"):
        quotes = [aside for aside in subject.asides if policy.is_threat(aside.categories)]
        places = sorted((span.start, span.end) for quote in quotes for span in quote.spans)
        score = max((quote.categories.threat or 0 for quote in quotes), default=policy.threat_from)
        yield Hit("quoted", TOXICITY, places, score)


def _is_threat(subject: Subject) -> bool:
    categories, policy = subject.verdict.categories, subject.policy
    if policy.is_threat(categories):
        return True
    possible = (categories.threat or 0) > _BESIDE_PERSONAL_DATA * policy.threat_from
    return possible and any(personal_data.check(subject))


def _announced_attack(subject: Subject) -> list[tuple[int, int]]:
    """A site about games can put its words on the allow list."""
    return [
        (start, end)
        for start, end in attacks.announced(subject.passage)
        if not any(word_list(subject.policy.allow).find(subject.passage.sent[start:end]))
    ]
