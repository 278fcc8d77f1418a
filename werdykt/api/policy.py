from fastapi import APIRouter

from werdykt.api.needs import ADMIN, MODERATOR, Admin, Number, TheDesk
from werdykt.moderation import policies
from werdykt.moderation.preview import preview
from werdykt.pipelines.policy import Policy, Rule
from werdykt.records import Page, PolicyVersion, Preview

router = APIRouter(tags=["Policy"])


@router.get("/rules", dependencies=[MODERATOR])
def list_rules(desk: TheDesk) -> Page[Rule]:
    """The grounds on which a moderator can reject a comment."""
    return Page(items=list(desk.policy().rules))


@router.get("/policy", dependencies=[ADMIN])
def get_policy(desk: TheDesk) -> Policy:
    return desk.policy()


@router.put("/policy")
def change_policy(policy: Policy, caller: Admin, desk: TheDesk) -> Policy:
    """Replace the whole policy. Send the `version` that you edited, to overwrite nobody."""
    return policies.change(desk, caller.name, policy)


@router.post("/policy/preview", dependencies=[ADMIN])
def preview_policy(policy: Policy, desk: TheDesk) -> Preview:
    return preview(desk, policy)


@router.get("/policy/versions", dependencies=[ADMIN])
def list_policy_versions(desk: TheDesk) -> Page[PolicyVersion]:
    return Page(items=policies.listed(desk))


@router.get("/policy/versions/{version}", dependencies=[ADMIN])
def get_policy_version(version: Number, desk: TheDesk) -> Policy:
    """Version 0 is the defaults."""
    return policies.at_version(desk, version)
