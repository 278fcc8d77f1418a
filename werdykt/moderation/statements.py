"""Telling an author why a comment was held or rejected."""

from werdykt.access.roles import confined_to
from werdykt.case import CaseState
from werdykt.errors import RefusedError
from werdykt.moderation import PHRASES
from werdykt.moderation.backend import Backend
from werdykt.moderation.lifecycle import EDIT_HOLDS
from werdykt.phrasebook import Phrasebook
from werdykt.pipelines import evidence
from werdykt.pipelines.policy import TOXICITY, Policy
from werdykt.pipelines.rationale import kinds, quoted
from werdykt.records import Caller, Statement
from werdykt.store import cases, verdicts
from werdykt.verdict import Tongue, Verdict


def statement(
    backend: Backend, caller: Caller, verdict_id: str, language: Tongue | None = None
) -> Statement:
    """It gives neither scores, which would help to game them, nor moderators' names and notes."""
    policy = backend.policy()
    with backend.database.reading() as db:
        state = cases.load(db, verdicts.get(db, verdict_id, confined_to(caller)))
    verdict = state.verdict
    if verdict.action == "publish":
        raise RefusedError(
            409, "published", "The comment is published, so there is nothing to explain."
        )
    say = PHRASES.speaking(language or verdict.language)
    rule, found = _grounds(state, policy, say)
    automated, address = not state.standing.by_a_person, policy.appeal_address
    appeal = say("appeal_at", address=address) if address else say("appeal_to_site")
    sentences = [
        say(_what_happened(state)),
        say("under_rule", rule=rule),
        found,
        say("by_machine" if automated else "by_person"),
        appeal,
        say("reference", verdict_id=verdict_id),
    ]
    return Statement(
        verdict_id=verdict_id,
        language=say.tongue,
        action=verdict.action,
        rule=rule,
        found=found,
        automated=automated,
        appeal=appeal,
        text=" ".join(sentences),
    )


def _what_happened(state: CaseState) -> str:
    action = state.standing.action
    expired = state.previous is not None and not state.standing.by_a_person
    waits_again = state.waiting and action == "hold"
    return f"expired_{action}" if expired and not waits_again else f"was_{action}"


def _grounds(state: CaseState, policy: Policy, say: Phrasebook) -> tuple[str, str]:
    """The rule, and what was found."""
    edits = [code for code in EDIT_HOLDS if code in state.codes]
    if edits and state.machine.action == "publish" and not state.standing.by_a_person:
        return say("rule_on_edits"), say(f"found_{edits[0]}")
    broken = state.standing.rule or TOXICITY
    rule = next((getattr(rule, say.tongue) for rule in policy.rules if rule.id == broken), broken)
    return rule, _found(state.verdict, say) if broken == TOXICITY else say("found_by_moderator")


def _found(verdict: Verdict, say: Phrasebook) -> str:
    if verdict.error and verdict.decided_by != "moderator":
        return say("found_unreadable")
    wording = evidence.PHRASES.speaking(say.tongue)
    likely = kinds(verdict, wording)
    findings = [
        wording("reads_as", kinds=likely) if likely else "",
        say("found_words", words=quoted(verdict.spans, wording)) if verdict.spans else "",
    ]
    return " ".join(filter(None, findings)) or say("found_as_a_whole")
