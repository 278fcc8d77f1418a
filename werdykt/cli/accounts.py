"""`werdykt keys` and `werdykt users`"""

import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from rich.table import Table

from werdykt.cli.terminal import err, out

if TYPE_CHECKING:
    from werdykt.store.database import Database

RoleOption = Annotated[Literal["service", "moderator", "admin"], typer.Option()]
SiteOption = Annotated[
    str, typer.Option(help="Give each website its own. A service key sees no other site.")
]

keys = typer.Typer(no_args_is_help=True, help="API keys. Once one exists, every request needs one.")
users = typer.Typer(
    no_args_is_help=True, help="People who log in to the dashboard with a password."
)


@keys.command("create")
def create_key(
    name: str,
    role: RoleOption = "service",
    site: SiteOption = "default",
    may_decide: Annotated[
        bool,
        typer.Option(
            "--may-decide",
            help="The site may pass on its moderators' decisions, and erase authors.",
        ),
    ] = False,
) -> None:
    """Print a new key. It is not kept, so it cannot be shown again."""
    from werdykt.access import accounts

    secret = accounts.create_key(open_database(), name, role, site, may_decide=may_decide)
    typer.echo(secret.token)
    for warning in secret.warnings:
        err.print(warning.message)


@users.command("create")
def create_user(name: str, role: RoleOption = "moderator") -> None:
    """Add a user. The password is asked for, or read from stdin."""
    from werdykt.access import accounts

    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    accounts.create_user(open_database(), name, role, password)
    err.print(f"{name} can now log in as {role}.")


def _add_list_and_revoke(group: typer.Typer, kind: Literal["key", "user"]) -> None:
    @group.command("list", help=f"Show every {kind}.")
    def show() -> None:
        from werdykt.access import accounts

        table = Table("Name", "Role", "Created", "Revoked", *["Site"] * (kind == "key"), box=None)
        for account in accounts.listed(open_database(), kind):
            days = (
                f"{at:%Y-%m-%d}" if at else "" for at in (account.created_at, account.revoked_at)
            )
            role = f"{account.role}, may decide" if account.may_decide else account.role
            table.add_row(account.name, role, *days, *[account.site] * (kind == "key"))
        out.print(table)

    @group.command(help=f"Stop a {kind} from working, at once. Its name can then be used again.")
    def revoke(name: str) -> None:
        from werdykt.access import accounts

        accounts.revoke(open_database(), kind, name)
        err.print(f"Revoked {name}.")


_add_list_and_revoke(keys, "key")
_add_list_and_revoke(users, "user")


def open_database() -> "Database":
    from werdykt.settings import Settings
    from werdykt.store.database import Database

    return Database.open(Settings.read())
