"""Changing the policy, and its versions."""

from werdykt.errors import RefusedError
from werdykt.moderation.backend import Backend
from werdykt.pipelines.policy import LATER_FIELDS, Policy
from werdykt.records import PolicyVersion
from werdykt.store import versions


def change(backend: Backend, by: str, policy: Policy) -> Policy:
    """`policy.version`, if given, is the version that was edited."""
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
    """A caller that does not know of the later fields must not reset them."""
    omitted = LATER_FIELDS - given.model_fields_set
    return given.but(**{name: getattr(current, name) for name in omitted})


def listed(backend: Backend) -> list[PolicyVersion]:
    with backend.database.reading() as db:
        return versions.policy_versions(db)


def at_version(backend: Backend, version: int) -> Policy:
    with backend.database.reading() as db:
        if policy := versions.policy(db, version):
            return policy
    raise RefusedError(404, "not_found", "There is no such version. See /policy/versions.")
