from fastapi import APIRouter

from werdykt.access import accounts
from werdykt.api import sessions
from werdykt.api.dependencies import ADMIN, MODERATOR, Admin, TheBackend
from werdykt.records import DEFAULT_SITE, Account, Page, Role, Secret, SiteName, UserChange
from werdykt.verdict import Name, Value

router = APIRouter(tags=["Access"])


class NewKey(Value):
    name: Name
    role: Role = "service"
    site: SiteName = DEFAULT_SITE
    may_decide: bool = False


class NewUser(Value):
    name: Name
    password: sessions.Password
    role: Role = "moderator"


@router.get("/keys", dependencies=[ADMIN])
def list_keys(backend: TheBackend) -> Page[Account]:
    return Page(items=accounts.listed(backend.database, "key"))


@router.post("/keys", status_code=201, dependencies=[ADMIN])
def create_key(new: NewKey, backend: TheBackend) -> Secret:
    return accounts.create_key(
        backend.database, new.name, new.role, new.site, may_decide=new.may_decide
    )


@router.delete("/keys/{name}", status_code=204, dependencies=[ADMIN])
def revoke_key(name: str, backend: TheBackend) -> None:
    accounts.revoke(backend.database, "key", name)


@router.get("/sites", dependencies=[MODERATOR])
def list_sites(backend: TheBackend) -> Page[str]:
    """A site exists from its first key on."""
    return Page(items=accounts.sites(backend.database))


@router.get("/users", dependencies=[ADMIN])
def list_users(backend: TheBackend) -> Page[Account]:
    return Page(items=accounts.listed(backend.database, "user"))


@router.post("/users", status_code=201, dependencies=[ADMIN])
def create_user(new: NewUser, backend: TheBackend) -> Account:
    return accounts.create_user(backend.database, new.name, new.role, new.password)


@router.patch("/users/{name}")
def change_user(name: str, change: UserChange, caller: Admin, backend: TheBackend) -> Account:
    """Give another role, or a new password, which ends the user's sessions."""
    return accounts.change_user(backend.database, caller, name, change)


@router.delete("/users/{name}", status_code=204, dependencies=[ADMIN])
def revoke_user(name: str, backend: TheBackend) -> None:
    accounts.revoke(backend.database, "user", name)


router.include_router(sessions.router)
