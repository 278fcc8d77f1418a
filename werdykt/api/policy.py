from typing import Annotated

from fastapi import APIRouter, Query, Response

from werdykt.api.dependencies import ADMIN, MODERATOR, SLOW, Admin, Number, TheBackend
from werdykt.moderation import policies
from werdykt.moderation.preview import preview
from werdykt.pipelines.policy import LATER_FIELDS, HelpLines, Policy, Rule
from werdykt.records import Page, PolicyVersion, Preview

router = APIRouter(tags=["Policy"])

Full = Annotated[
    bool,
    Query(description=f"Also return {', '.join(sorted(LATER_FIELDS))}. Older clients refuse them."),
]


@router.get("/rules", dependencies=[MODERATOR])
def list_rules(backend: TheBackend) -> Page[Rule]:
    """The grounds on which a moderator can reject a comment."""
    return Page(items=list(backend.policy().rules))


@router.get("/help-lines", dependencies=[MODERATOR])
def get_help_lines(backend: TheBackend) -> HelpLines:
    """Where an author who may harm themselves can turn."""
    return backend.policy().help_lines


@router.get("/policy", dependencies=[ADMIN], response_model=Policy)
def get_policy(backend: TheBackend, full: Full = False) -> Response:
    return _shown(backend.policy(), full)


@router.put("/policy", response_model=Policy)
def change_policy(
    policy: Policy, caller: Admin, backend: TheBackend, full: Full = False
) -> Response:
    """Replace the whole policy. Send the `version` that you edited, to overwrite nobody.

    A field that only `full` returns keeps its value if it is left out.
    """
    return _shown(policies.change(backend, caller.name, policy), full)


@router.post("/policy/preview", dependencies=[ADMIN, SLOW])
def preview_policy(policy: Policy, backend: TheBackend) -> Preview:
    return preview(backend, policy)


@router.get("/policy/versions", dependencies=[ADMIN])
def list_policy_versions(backend: TheBackend) -> Page[PolicyVersion]:
    return Page(items=policies.listed(backend))


@router.get("/policy/versions/{version}", dependencies=[ADMIN], response_model=Policy)
def get_policy_version(version: Number, backend: TheBackend, full: Full = False) -> Response:
    """Version 0 is the defaults."""
    return _shown(policies.at_version(backend, version), full)


def _shown(policy: Policy, full: bool) -> Response:
    body = policy.model_dump_json(exclude=None if full else set(LATER_FIELDS))
    return Response(body, media_type="application/json")
