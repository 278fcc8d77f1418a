"""Telling an author why a comment was held or rejected."""

from werdykt.errors import RefusedError
from werdykt.moderation.backend import PHRASES, Backend
from werdykt.phrasebook import Phrasebook
from werdykt.pipelines import evidence
from werdykt.pipelines.policy import TOXICITY
from werdykt.pipelines.rationale import kinds, quoted
from werdykt.records import Statement, StoredVerdict
from werdykt.store import verdicts
from werdykt.verdict import Tongue


def statement(backend: Backend, verdict_id: str, language: Tongue | None = None) -> Statement:
    """It gives neither scores, which would help to game them, nor moderators' names and notes."""
    policy = backend.policy()
    with backend.database.reading() as db:
        kept = verdicts.get(db, verdict_id)
    verdict = kept.record
    if verdict.action == "publish":
        raise RefusedError(
            409, "published", "The comment is published, so there is nothing to explain."
        )
    say = PHRASES.speaking(language or verdict.language)
    broken = verdict.rule or TOXICITY
    rule = next((getattr(rule, say.tongue) for rule in policy.rules if rule.id == broken), broken)
    found = _found(verdict, say) if broken == TOXICITY else say("found_by_moderator")
    automated, address = not kept.standing.by_a_person, policy.appeal_address
    appeal = say("appeal_at", address=address) if address else say("appeal_to_site")
    sentences = [
        say(f"was_{verdict.action}"),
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


def _found(verdict: StoredVerdict, say: Phrasebook) -> str:
    if verdict.error and verdict.decided_by != "moderator":
        return say("found_unreadable")
    wording = evidence.PHRASES.speaking(say.tongue)
    likely = kinds(verdict, wording)
    findings = [
        wording("reads_as", kinds=likely) if likely else "",
        say("found_words", words=quoted(verdict.spans, wording)) if verdict.spans else "",
    ]
    return " ".join(filter(None, findings)) or say("found_as_a_whole")
