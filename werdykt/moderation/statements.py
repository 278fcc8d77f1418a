"""Telling an author why a comment was held or rejected, or where to find help."""

from typing import NamedTuple

from werdykt.access.roles import confined_to
from werdykt.case import CaseState
from werdykt.errors import RefusedError
from werdykt.moderation import PHRASES
from werdykt.moderation.backend import Backend
from werdykt.moderation.lifecycle import EDIT_HOLDS
from werdykt.phrasebook import Phrasebook
from werdykt.pipelines import checks, evidence
from werdykt.pipelines.policy import SELF_HARM, TOXICITY, Policy
from werdykt.pipelines.rationale import is_own_threat, kinds, quoted, without_listed
from werdykt.records import Caller, Statement
from werdykt.store import cases, search, verdicts
from werdykt.text.passage import Passage
from werdykt.verdict import MOST_CHARACTERS, Finding, Span, Tongue, Verdict


class _Ground(NamedTuple):
    rule: str
    found: str


def statement(
    backend: Backend, caller: Caller, verdict_id: str, language: Tongue | None = None
) -> Statement:
    """It gives neither scores, which would help to game them, nor moderators' names and notes."""
    policy = backend.policy()
    with backend.database.reading() as db:
        row = verdicts.get(db, verdict_id, confined_to(caller))
        state = cases.load(db, row)
        known = language or row.language
        tongue = known if known in ("pl", "en") else search.usual_language(db, row.site)
    verdict = state.verdict
    hidden = verdict.action != "publish"
    if not hidden and not state.about_self_harm:
        raise RefusedError(
            409, "published", "The comment is published, so there is nothing to explain."
        )
    say = PHRASES.speaking(tongue)
    passage = Passage.of(verdict.text[:MOST_CHARACTERS], verdict.language, row.comment.format)
    grounds = _grounds(state, passage, policy, say) if hidden else []
    rule = "; ".join(dict.fromkeys(ground.rule for ground in grounds))
    found = " ".join(dict.fromkeys(ground.found for ground in grounds))
    automated = not state.standing.by_a_person
    appeal = _appeal(state, policy, say) if hidden else ""
    help_lines = getattr(policy.help_lines, say.tongue) if state.about_self_harm else None
    sentences = [say("support", help_lines=help_lines)] if help_lines else []
    if grounds:
        sentences += [say(_what_happened(state)), say("under_rule", rule=rule), found]
    else:
        sentences.append(say(f"support_{verdict.action}"))
    if hidden:
        by = say("by_machine" if automated else "by_person")
        sentences += [by, appeal, say("reference", verdict_id=verdict_id)]
    return Statement(
        verdict_id=verdict_id,
        language=say.tongue,
        action=verdict.action,
        rule=rule,
        found=found,
        automated=automated,
        appeal=appeal,
        text=" ".join(sentences),
        support=state.about_self_harm,
        help_lines=help_lines,
    )


def _what_happened(state: CaseState) -> str:
    action, previous = state.standing.action, state.previous
    expired = previous is not None and previous.action == "hold" and not state.standing.by_a_person
    waits_again = state.waiting and action == "hold"
    return f"expired_{action}" if expired and not waits_again else f"was_{action}"


def _appeal(state: CaseState, policy: Policy, say: Phrasebook) -> str:
    if state.appealed and state.standing.by_a_person:
        return say("appeal_waits" if state.waiting else "appeal_heard")
    address = policy.appeal_address
    return say("appeal_at", address=address) if address else say("appeal_to_site")


def _grounds(state: CaseState, passage: Passage, policy: Policy, say: Phrasebook) -> list[_Ground]:
    """Empty if the comment is hidden only for its author's sake."""
    machine, standing = state.machine, state.standing

    def ground(rule: str, found: str) -> _Ground:
        return _Ground(policy.wording(rule, say.tongue), found)

    def of(finding: Finding) -> _Ground:
        return ground(finding.rule, _finding(finding, machine, passage, say))

    toxicity = ground(TOXICITY, _toxicity(without_listed(machine), passage, say))
    findings = [finding for finding in machine.findings if not is_own_threat(finding)]
    if standing.by_a_person:
        if (rule := standing.rule or TOXICITY) == TOXICITY:
            return [toxicity]
        if rule == SELF_HARM:
            return []
        cited = [of(finding) for finding in findings if finding.rule == rule]
        return cited or [ground(rule, say("found_by_moderator"))]
    if machine.error:
        return [ground(TOXICITY, say("found_unreadable"))]
    edits = [code for code in EDIT_HOLDS if code in state.codes]
    if edits and machine.action == "publish":
        return [_Ground(say("rule_on_edits"), say(f"found_{edits[0]}"))]
    hiding = [finding for finding in findings if finding.action != "review"]
    cited = [of(finding) for finding in hiding if finding.rule != SELF_HARM]
    threatens = findings != machine.findings
    toxic_too = threatens or policy.action(machine.counted_score or 0) != "publish"
    return [*cited, toxicity] if toxic_too or not hiding else cited


def _finding(finding: Finding, verdict: Verdict, passage: Passage, say: Phrasebook) -> str:
    """Only a blocked word is quoted, and from the highlights, which hold no personal data."""
    message = checks.message(finding.check, finding.kind, say.tongue)
    words = [
        span
        for span in verdict.spans
        if any(s.start < span.end and span.start < s.end for s in finding.spans)
    ]
    if finding.check != "blocked_word" or not words:
        return message
    return f"{message} {_words(words, passage, say)}"


def _toxicity(verdict: Verdict, passage: Passage, say: Phrasebook) -> str:
    wording = evidence.PHRASES.speaking(say.tongue)
    likely = kinds(verdict, wording)
    parts = [
        wording("reads_as", kinds=likely) if likely else "",
        _words(verdict.spans, passage, say) if verdict.spans else "",
    ]
    return " ".join(filter(None, parts)) or say("found_as_a_whole")


def _words(spans: list[Span], passage: Passage, say: Phrasebook) -> str:
    return say("found_words", words=quoted(spans, evidence.PHRASES.speaking(say.tongue), passage))
