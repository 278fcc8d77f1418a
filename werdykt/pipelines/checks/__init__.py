"""A check looks for one thing beside toxicity. The policy gives what it finds an action."""

from collections.abc import Container, Iterator, Mapping

from werdykt.phrasebook import Phrasebook
from werdykt.pipelines.checks import blocked_word, personal_data, self_harm, spam, threat
from werdykt.pipelines.checks.subject import Check, Hit, Subject
from werdykt.pipelines.policy import SELF_HARM, SPAM, TOXICITY
from werdykt.verdict import LIKELY, Excerpt, Finding, Verdict

PHRASES = Phrasebook.beside(__file__)

# `repeat` needs the store, so the server hands it in.
CHECKS: Mapping[str, Check] = {
    "threat": threat.check,
    "self_harm": self_harm.check,
    "personal_data": personal_data.check,
    "spam": spam.check,
    "blocked_word": blocked_word.check,
}
DANGERS = ("threat", "self_harm")  # a person reads these, whatever becomes of the comment


def findings(subject: Subject, checks: Mapping[str, Check], tongue: str | None) -> list[Finding]:
    actions, text = dict(subject.policy.checks), subject.verdict.text
    return [
        Finding(
            check=name,
            kind=hit.kind,
            rule=hit.rule,
            action=action,
            score=hit.score,
            message=message(name, hit.kind, tongue),
            spans=[Excerpt(start=a, end=b, text=text[a:b]) for a, b in hit.places],
        )
        for name, check in checks.items()
        if (action := actions.get(name, "hold")) != "off"
        for hit in check(subject)
    ]


def message(check: str, kind: str, tongue: str | None) -> str:
    """It names the kind, and never repeats what was found."""
    return PHRASES.speaking(tongue)(f"{check}_{kind}")


def usual_rule(verdict: Verdict) -> str:
    """What a rejection is for, unless the moderator says. Spam must not be learned as toxicity."""
    if (verdict.counted_score or 0) >= LIKELY or verdict.found("threat"):
        return TOXICITY
    return next((check for check in (SELF_HARM, SPAM) if verdict.found(check)), TOXICITY)


def likely_rule(verdict: Verdict, rules: Container[str] | None = None) -> str:
    """As `usual_rule`, but after any finding: nor must a phone number be learned as toxicity."""
    cited = (found.rule for found in verdict.findings if rules is None or found.rule in rules)
    abusive = (verdict.counted_score or 0) >= LIKELY
    return TOXICITY if abusive else next(cited, TOXICITY)


def recorded(verdict: Verdict, check: str) -> Iterator[Hit]:
    """What a check found when the comment came in, for one that would not find the same today."""
    for found in verdict.findings:
        if found.check == check:
            yield Hit(found.kind, found.rule, [(s.start, s.end) for s in found.spans], found.score)
