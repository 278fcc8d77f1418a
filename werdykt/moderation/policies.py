"""Changing the policy, and its versions."""

from collections.abc import Iterator

from werdykt.errors import RefusedError
from werdykt.moderation.backend import Backend
from werdykt.pipelines.checks.word_lists import fault, rule_of
from werdykt.pipelines.policy import LATER_FIELDS, Policy
from werdykt.records import PolicyVersion
from werdykt.store import versions

_FAULTS_SHOWN = 5


def change(backend: Backend, by: str, policy: Policy) -> Policy:
    """`policy.version`, if given, is the version that was edited."""
    check_entries(policy, backend.policy())
    with backend.database.writing() as db:
        current = versions.in_force(db, backend.encoder).policy or 0
        if policy.version not in (None, current):
            raise RefusedError(
                409,
                "policy_changed",
                f"The policy is now at version {current}. Load it, and make your change again.",
            )
        new = completed(policy, versions.policy(db, current) or Policy()).but(version=current + 1)
        versions.add_policy(db, new, by)
    return new


def completed(given: Policy, current: Policy) -> Policy:
    """A caller that does not know of the later fields, or of a later check, must not reset them."""
    kept = {name: getattr(current, name) for name in LATER_FIELDS - given.model_fields_set}
    kept["checks"] = current.checks.but(**given.checks.model_dump(exclude_unset=True))
    kept["help_lines"] = current.help_lines.but(**given.help_lines.model_dump(exclude_unset=True))
    return given.but(**kept)


def listed(backend: Backend) -> list[PolicyVersion]:
    with backend.database.reading() as db:
        return versions.policy_versions(db)


def at_version(backend: Backend, version: int) -> Policy:
    with backend.database.reading() as db:
        if policy := versions.policy(db, version):
            return policy
    raise RefusedError(404, "not_found", "There is no such version. See /policy/versions.")


def check_entries(given: Policy, current: Policy) -> None:
    """Only new faults are refused, or an old entry would block every other change."""
    old = set(_faults(current))
    if new := [described for described in _faults(given) if described not in old]:
        raise RefusedError(422, "bad_entry", " ".join(new[:_FAULTS_SHOWN]))


def _faults(policy: Policy) -> Iterator[str]:
    rules = [rule.id for rule in policy.rules]
    for entry in (*policy.block, *policy.allow):
        if reason := fault(entry):
            yield f'The entry "{entry}" cannot be used. {reason}'
        elif (rule := rule_of(entry)) and rule not in rules:
            yield f'The entry "{entry}" names no rule of the policy. Add that rule first.'
