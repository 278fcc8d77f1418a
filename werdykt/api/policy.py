from fastapi import APIRouter

from werdykt.api.dependencies import ADMIN, MODERATOR, Admin, Number, TheBackend
from werdykt.moderation import policies
from werdykt.moderation.preview import preview
from werdykt.pipelines.policy import Policy, Rule
from werdykt.records import Page, PolicyVersion, Preview

router = APIRouter(tags=["Policy"])


@router.get("/rules", dependencies=[MODERATOR])
def list_rules(backend: TheBackend) -> Page[Rule]:
    """The grounds on which a moderator can reject a comment."""
    return Page(items=list(backend.policy().rules))


@router.get("/policy", dependencies=[ADMIN])
def get_policy(backend: TheBackend) -> Policy:
    return backend.policy()


@router.put("/policy")
def change_policy(policy: Policy, caller: Admin, backend: TheBackend) -> Policy:
    """Replace the whole policy. Send the `version` that you edited, to overwrite nobody."""
    return policies.change(backend, caller.name, policy)


@router.post("/policy/preview", dependencies=[ADMIN])
def preview_policy(policy: Policy, backend: TheBackend) -> Preview:
    return preview(backend, policy)


@router.get("/policy/versions", dependencies=[ADMIN])
def list_policy_versions(backend: TheBackend) -> Page[PolicyVersion]:
    return Page(items=policies.listed(backend))


@router.get("/policy/versions/{version}", dependencies=[ADMIN])
def get_policy_version(version: Number, backend: TheBackend) -> Policy:
    """Version 0 is the defaults."""
    return policies.at_version(backend, version)
