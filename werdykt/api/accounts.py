from fastapi import APIRouter

from werdykt.access import accounts
from werdykt.api import sessions
from werdykt.api.dependencies import ADMIN, MODERATOR, Admin, TheBackend
from werdykt.records import DEFAULT_SITE, Account, Page, Role, Secret, SiteName, UserChange
from werdykt.verdict import Name, Value

router = APIRouter(tags=["Access"])


class NewKey(Value):
    name: Name
    """Up to 64 letters, digits, spaces and `. @ - _`. Histories show it as who acted."""
    role: Role = "service"
    """`service` for a website. A `moderator` may also decide cases, and an `admin` everything."""
    site: SiteName = DEFAULT_SITE
    """Give each website its own, or their `ref`s will collide. A new name makes a new site."""
    may_decide: bool = False
    """Let a service pass on its own moderators' decisions, and erase its own authors."""


class NewUser(Value):
    name: Name
    """To log in with: up to 64 letters, digits, spaces and `. @ - _`."""
    password: sessions.Password
    """At least 10 characters. Only a hash of it is kept."""
    role: Role = "moderator"
    """A `moderator` decides cases. An `admin` also changes the policy and the accounts."""


@router.get("/keys", dependencies=[ADMIN])
def list_keys(backend: TheBackend) -> Page[Account]:
    """List the keys.

    Their names and roles, and never the keys themselves.
    """
    return Page(items=accounts.listed(backend.database, "key"))


@router.post("/keys", status_code=201, dependencies=[ADMIN])
def create_key(new: NewKey, backend: TheBackend) -> Secret:
    """Make a key.

    Keep the `token`: it is shown this once. From the first key or user on, the server asks
    everybody for a key, so make an admin's first.

    Errors:
        409 name_taken: A key or a user that is not revoked has that name.
        422 bad_name: The name is too long, or has a character that a name may not.
        422 bad_role: `may_decide` is only for the role `service`.
    """
    return accounts.create_key(
        backend.database, new.name, new.role, new.site, may_decide=new.may_decide
    )


@router.delete("/keys/{name}", status_code=204, dependencies=[ADMIN])
def revoke_key(name: str, backend: TheBackend) -> None:
    """Revoke a key.

    It stops working from the next request, and so do the sessions that it started.

    Errors:
        404 not_found: There is no such key.
    """
    accounts.revoke(backend.database, "key", name)


@router.get("/sites", dependencies=[MODERATOR])
def list_sites(backend: TheBackend) -> Page[str]:
    """List the sites.

    A site keeps one website's comments apart from another's. It exists from its first key on.
    """
    return Page(items=accounts.sites(backend.database))


@router.get("/users", dependencies=[ADMIN])
def list_users(backend: TheBackend) -> Page[Account]:
    """List the users.

    They are the people who log in with a password, as in the dashboard.
    """
    return Page(items=accounts.listed(backend.database, "user"))


@router.post("/users", status_code=201, dependencies=[ADMIN])
def create_user(new: NewUser, backend: TheBackend) -> Account:
    """Make a user.

    From the first key or user on, the server asks everybody for a key, so make an admin first.

    Errors:
        409 name_taken: A key or a user that is not revoked has that name.
        422 bad_name: The name is too long, or has a character that a name may not.
        422 weak_password: The password has fewer than 10 characters.
        422 bad_password: The password has characters that cannot be typed.
    """
    return accounts.create_user(backend.database, new.name, new.role, new.password)


@router.patch("/users/{name}")
def change_user(name: str, change: UserChange, caller: Admin, backend: TheBackend) -> Account:
    """Change a user's role or password.

    A new password ends the user's sessions.

    Errors:
        404 not_found: There is no such user.
        409 own_role: An admin cannot change their own role.
        422 weak_password: The password has fewer than 10 characters.
        422 bad_password: The password has characters that cannot be typed.
    """
    return accounts.change_user(backend.database, caller, name, change)


@router.delete("/users/{name}", status_code=204, dependencies=[ADMIN])
def revoke_user(name: str, backend: TheBackend) -> None:
    """Revoke a user.

    Their sessions end. What they decided stands.

    Errors:
        404 not_found: There is no such user.
    """
    accounts.revoke(backend.database, "user", name)


router.include_router(sessions.router)
