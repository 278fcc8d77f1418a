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
    """List the rules.

    They are the grounds on which a moderator can reject a comment.
    """
    return Page(items=list(backend.policy().rules))


@router.get("/help-lines", dependencies=[MODERATOR])
def get_help_lines(backend: TheBackend) -> HelpLines:
    """Get the help lines.

    They say where an author who may harm themselves can turn, in each language.
    """
    return backend.policy().help_lines


@router.get("/policy", dependencies=[ADMIN], response_model=Policy)
def get_policy(backend: TheBackend, full: Full = False) -> Response:
    """Get the policy in force.

    To change it, edit the reply and send it to `PUT /policy`.
    """
    return _shown(backend.policy(), full)


@router.put("/policy", response_model=Policy)
def change_policy(
    policy: Policy, caller: Admin, backend: TheBackend, full: Full = False
) -> Response:
    """Replace the policy.

    It applies from the next request, and earlier verdicts stay as they are. A field that you leave
    out goes back to its default, but one that only `full` returns keeps its value. Send the
    `version` that you edited, to overwrite nobody.

    Errors:
        409 policy_changed: Somebody has saved a newer version than the one that you sent.
        422 bad_entry: A new entry of a word list cannot be used, or names no rule of the policy.
    """
    return _shown(policies.change(backend, caller.name, policy), full)


@router.post("/policy/preview", dependencies=[ADMIN, SLOW])
def preview_policy(policy: Policy, backend: TheBackend) -> Preview:
    """Try a policy on recent comments.

    It shows which actions and labels would change, and how much work moderators would get. Nothing
    is saved.

    Errors:
        422 bad_entry: A new entry of a word list cannot be used, or names no rule of the policy.
    """
    return preview(backend, policy)


@router.get("/policy/versions", dependencies=[ADMIN])
def list_policy_versions(backend: TheBackend) -> Page[PolicyVersion]:
    """List the policy's versions.

    Each says who saved it and when. The newest comes first, and is the one in force.
    """
    return Page(items=policies.listed(backend))


@router.get("/policy/versions/{version}", dependencies=[ADMIN], response_model=Policy)
def get_policy_version(version: Number, backend: TheBackend, full: Full = False) -> Response:
    """Get one version of the policy.

    Version 0 is the defaults. To go back to a version, get it with `full`, and send it to
    `PUT /policy` without its `version`.

    Errors:
        404 not_found: There is no such version.
    """
    return _shown(policies.at_version(backend, version), full)


def _shown(policy: Policy, full: bool) -> Response:
    body = policy.model_dump_json(exclude=None if full else set(LATER_FIELDS))
    return Response(body, media_type="application/json")
