"""The reason for a verdict, in words that go no further than the evidence."""

from textwrap import shorten

from werdykt.phrasebook import Phrasebook
from werdykt.pipelines.evidence import flatly_disagree
from werdykt.pipelines.spans import stands_out
from werdykt.text.passage import Passage
from werdykt.verdict import LIKELY, Finding, Span, Verdict

_STRONG = 0.85
_MOST_QUOTES = 3
_LONGEST_QUOTE = 80


def rationale(verdict: Verdict, passage: Passage, say: Phrasebook) -> str:
    """What the checks found, and then what the score rests on."""
    listed = [span for span in verdict.spans if span.source == "policy"]
    parts = [
        say("on_block_list", words=quoted(listed, say, passage))
        if finding.check == "blocked_word" and listed
        else finding.message
        for finding in verdict.findings
        if not is_own_threat(finding)
    ]
    blocked = any(finding.check == "blocked_word" for finding in verdict.findings)
    if not blocked or (verdict.score or 0) >= LIKELY:  # else the label is the block list's alone
        parts.append(_of_the_score(without_listed(verdict), passage, say))
    return " ".join(dict.fromkeys(parts))


def is_own_threat(finding: Finding) -> bool:
    """The categories and the highlights tell of it already."""
    return (finding.check, finding.kind) == ("threat", "own")


def without_listed(verdict: Verdict) -> Verdict:
    """With only the models' highlights, if it has any."""
    own = [span for span in verdict.spans if span.source != "policy"]
    return verdict.but(spans=own or verdict.spans)


def _of_the_score(verdict: Verdict, passage: Passage, say: Phrasebook) -> str:
    found = {finding.check for finding in verdict.findings}
    if verdict.decided_by == "policy" and not found:
        return say("on_allow_list")
    opinion = verdict.opinion
    discreet = "personal_data" not in found  # a judge may repeat the number
    if (
        opinion
        and opinion.trust
        and opinion.rationale
        and discreet
        and _judge_prevailed(verdict, opinion.score)
    ):
        return opinion.rationale
    return " ".join([_summary(verdict, say), *_grounds(verdict, passage, say)])


def quoted(spans: list[Span], say: Phrasebook, passage: Passage | None = None) -> str:
    """The weightiest spans, in the comment's order; given the passage, without their markup."""
    weightiest = sorted(spans, key=lambda span: -span.score)[:_MOST_QUOTES]
    shown = (passage.shown(s) if passage else s.text for s in spans if s in weightiest)
    words = dict.fromkeys(map(_brief, shown))
    return ", ".join(say("quotation", words=each) for each in words)


def kinds(verdict: Verdict, say: Phrasebook) -> str:
    """The likely categories, as a list in a sentence; empty if there are none."""
    *others, last = [say(f"kind_{name}") for name in verdict.categories.likely()] or [""]
    return say("and", others=", ".join(others), last=last) if others else last


def _judge_prevailed(verdict: Verdict, score: float) -> bool:
    return verdict.label == ("toxic" if score > LIKELY else "non-toxic")


def _summary(verdict: Verdict, say: Phrasebook) -> str:
    if verdict.opinion and flatly_disagree(verdict):
        screen, judge = say.number(verdict.screen_score or 0), say.number(verdict.opinion.score)
        return say("found_disagreement", screen=screen, judge=judge)
    score = verdict.score or 0
    strong = verdict.label == "toxic" and score >= _STRONG
    return say("found_strong" if strong else f"found_{verdict.label}", score=say.number(score))


def _grounds(verdict: Verdict, passage: Passage, say: Phrasebook) -> list[str]:
    grounds = []
    held_on_score = verdict.action != "publish" and not verdict.findings
    if verdict.label != "non-toxic" or held_on_score or any(map(is_own_threat, verdict.findings)):
        if likely := kinds(verdict, say):
            grounds.append(say("reads_as" if verdict.label == "toxic" else "may_be", kinds=likely))
        if verdict.target:
            grounds.append(say(f"target_{verdict.target}"))
        spans = list(filter(stands_out, verdict.spans))
        grounds.append(
            say("rests_on", words=quoted(spans, say, passage)) if spans else say("as_a_whole")
        )
    if verdict.excuse:
        grounds.append(say(f"excuse_{verdict.excuse}"))
    if verdict.ironic:
        grounds.append(say("may_be_ironic"))
    return grounds


def _brief(text: str) -> str:
    short = shorten(text, _LONGEST_QUOTE, placeholder="…")
    return short if short != "…" else text[:_LONGEST_QUOTE] + "…"
