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

DemoOption = Annotated[
    bool | None, typer.Option("--demo/--no-demo", help="In the demo's database, or the real one.")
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
    demo: DemoOption = None,
) -> None:
    """Print a new key. It is not kept, so it cannot be shown again."""
    from werdykt.access import accounts

    secret = accounts.create_key(_chosen_database(demo), name, role, site, may_decide=may_decide)
    typer.echo(secret.token)
    for warning in secret.warnings:
        err.print(warning.message)


@users.command("create")
def create_user(name: str, role: RoleOption = "moderator", demo: DemoOption = None) -> None:
    """Add a user. The password is asked for, or read from stdin."""
    from werdykt.access import accounts

    database = _chosen_database(demo)
    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    accounts.create_user(database, name, role, password)
    where = " to the API, but not to the dashboard," * (role == "service")
    err.print(f"{name} can now log in{where} as {role}.")


def _add_list_and_revoke(group: typer.Typer, kind: Literal["key", "user"]) -> None:
    @group.command("list", help=f"Show every {kind}.")
    def show(demo: DemoOption = None) -> None:
        from werdykt.access import accounts

        table = Table("Name", "Role", "Created", "Revoked", *["Site"] * (kind == "key"), box=None)
        for account in accounts.listed(_chosen_database(demo), kind):
            days = (
                f"{at:%Y-%m-%d}" if at else "" for at in (account.created_at, account.revoked_at)
            )
            role = f"{account.role}, may decide" if account.may_decide else account.role
            table.add_row(account.name, role, *days, *[account.site] * (kind == "key"))
        out.print(table)

    @group.command(help=f"Stop a {kind} from working, at once. Its name can then be used again.")
    def revoke(name: str, demo: DemoOption = None) -> None:
        from werdykt.access import accounts

        accounts.revoke(_chosen_database(demo), kind, name)
        err.print(f"Revoked {name}.")


_add_list_and_revoke(keys, "key")
_add_list_and_revoke(users, "user")


def _chosen_database(in_demo: bool | None) -> "Database":
    from werdykt.cli import demo
    from werdykt.errors import WerdyktError
    from werdykt.settings import Settings
    from werdykt.store.database import Database

    settings = Settings.read(demo=in_demo)
    if in_demo is None and not settings.demo and demo.is_running(settings):
        raise WerdyktError(
            "A demo is running, and has a database of its own. "
            "Add --demo for that one, or --no-demo for the real one."
        )
    return Database.open(demo.apart(settings) if settings.demo else settings)


def open_database() -> "Database":
    from werdykt.settings import Settings
    from werdykt.store.database import Database

    return Database.open(Settings.read())
