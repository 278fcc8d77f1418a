"""Each role may do all that the ones before it may."""

from typing import get_args

from werdykt.errors import RefusedError
from werdykt.records import LOCAL, Caller, Role

# Whoever sits at the machine, until the first key or user is made.
OWNER = Caller(name=LOCAL, role="admin")

_ORDER = get_args(Role)


def require(caller: Caller, role: Role) -> None:
    if _ORDER.index(caller.role) < _ORDER.index(role):
        raise RefusedError(
            403,
            "forbidden",
            f"This needs the role {role}, and you have {caller.role}. Ask an admin.",
        )


def require_may_decide(caller: Caller) -> None:
    """Not moderators: they vote, and so keep to the rules on claims and on votes needed."""
    if not caller.may_decide and caller.role != "admin":
        message = "This needs an admin, or a key made with: werdykt keys create NAME --may-decide"
        raise RefusedError(403, "forbidden", message)


def confined_to(caller: Caller) -> str | None:
    """The one site that a service sees. People see them all."""
    return caller.site if caller.role == "service" else None
