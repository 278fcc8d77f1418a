from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import Field

from werdykt.access import accounts
from werdykt.api.needs import ADMIN, SERVICE, Service, TheDesk, Token
from werdykt.records import Account, Caller, Page, Role, Secret
from werdykt.verdict import Name, Text, Value

router = APIRouter(tags=["Access"])


class LogIn(Value):
    name: Name
    password: Annotated[Text, Field(max_length=1000, repr=False)]


class NewKey(Value):
    name: Name
    role: Role = "service"


class NewUser(LogIn):
    role: Role = "moderator"


@router.post("/sessions")
def log_in(given: LogIn, request: Request, desk: TheDesk) -> Secret:
    """A token that works as a key for twelve hours."""
    request.app.state.rates.count_log_in(given.name, request.client.host if request.client else "")
    return accounts.log_in(desk.database, given.name, given.password)


@router.get("/sessions/current")
def who_am_i(caller: Service) -> Caller:
    return caller


@router.delete("/sessions/current", status_code=204, dependencies=[SERVICE])
def log_out(token: Token, desk: TheDesk) -> None:
    accounts.log_out(desk.database, token or "")


@router.get("/keys", dependencies=[ADMIN])
def list_keys(desk: TheDesk) -> Page[Account]:
    return Page(items=accounts.listed(desk.database, "key"))


@router.post("/keys", status_code=201, dependencies=[ADMIN])
def create_key(new: NewKey, desk: TheDesk) -> Secret:
    return accounts.create_key(desk.database, new.name, new.role)


@router.delete("/keys/{name}", status_code=204, dependencies=[ADMIN])
def revoke_key(name: str, desk: TheDesk) -> None:
    accounts.revoke(desk.database, "key", name)


@router.get("/users", dependencies=[ADMIN])
def list_users(desk: TheDesk) -> Page[Account]:
    return Page(items=accounts.listed(desk.database, "user"))


@router.post("/users", status_code=201, dependencies=[ADMIN])
def create_user(new: NewUser, desk: TheDesk) -> Account:
    return accounts.create_user(desk.database, new.name, new.role, new.password)


@router.delete("/users/{name}", status_code=204, dependencies=[ADMIN])
def revoke_user(name: str, desk: TheDesk) -> None:
    accounts.revoke(desk.database, "user", name)
