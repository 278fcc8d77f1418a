from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import Field

from werdykt.access import accounts
from werdykt.api.dependencies import ADMIN, MODERATOR, SERVICE, Service, TheBackend, Token
from werdykt.records import DEFAULT_SITE, Account, Caller, Page, Role, Secret, SiteName
from werdykt.verdict import Name, Text, Value

router = APIRouter(tags=["Access"])


class LogIn(Value):
    name: Name
    password: Annotated[Text, Field(max_length=1000, repr=False)]


class NewKey(Value):
    name: Name
    role: Role = "service"
    site: SiteName = DEFAULT_SITE
    may_decide: bool = False


class NewUser(LogIn):
    role: Role = "moderator"


@router.post("/sessions")
def log_in(given: LogIn, request: Request, backend: TheBackend) -> Secret:
    """A token that works as a key for twelve hours."""
    request.app.state.rates.count_log_in(given.name, request.client.host if request.client else "")
    return accounts.log_in(backend.database, given.name, given.password)


@router.get("/sessions/current")
def who_am_i(caller: Service) -> Caller:
    return caller


@router.delete("/sessions/current", status_code=204, dependencies=[SERVICE])
def log_out(token: Token, backend: TheBackend) -> None:
    accounts.log_out(backend.database, token or "")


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


@router.delete("/users/{name}", status_code=204, dependencies=[ADMIN])
def revoke_user(name: str, backend: TheBackend) -> None:
    accounts.revoke(backend.database, "user", name)
