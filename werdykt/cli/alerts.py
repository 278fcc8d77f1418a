"""`werdykt alerts`"""

from enum import StrEnum
from typing import Annotated, Literal

import typer
from rich.table import Table

from werdykt.cli.accounts import open_database
from werdykt.cli.terminal import err, out, printable

alerts = typer.Typer(
    no_args_is_help=True, help="Tell people of danger by e-mail, Slack, Discord, Teams or Telegram."
)


class _Kind(StrEnum):
    threat = "threat"
    self_harm = "self_harm"
    illegal = "illegal"
    spike = "spike"
    backlog = "backlog"


@alerts.command()
def add(
    url: Annotated[
        str, typer.Argument(help="See docs/reference/alerts.md. It is asked for if left out.")
    ] = "",
    event: Annotated[list[_Kind] | None, typer.Option(help="Repeat it. Default: all.")] = None,
    site: Annotated[str | None, typer.Option(help="Default: every site.")] = None,
    language: Literal["en", "pl"] = "en",
    with_text: Annotated[
        bool, typer.Option("--with-text", help="Quote the start of the comment.")
    ] = False,
) -> None:
    """Send alerts from now on to a mailbox or a chat."""
    from werdykt.access.accounts import chosen_site
    from werdykt.access.roles import OWNER
    from werdykt.jobs import alerts as channels
    from werdykt.records import NewChannel
    from werdykt.settings import Settings

    database, settings = open_database(), Settings.read()
    new = NewChannel(
        url=(url or typer.prompt("Address", hide_input=True, err=True))[:2000],
        site=site and chosen_site(database, OWNER, site),
        events=[kind.value for kind in event or _Kind],
        language=language,
        with_text=with_text,
    )
    channel = channels.add(database, new)
    typer.echo(f"Added channel {channel.id}: {printable(channel.address)}.")
    err.print(f"Try it with: werdykt alerts test {channel.id}")
    if not settings.dashboard_url:
        usual = channels.dashboard_url(settings)
        err.print(
            f"Its links will lead to {usual}. For another address, set WERDYKT_DASHBOARD_URL."
        )


@alerts.command("list")
def show() -> None:
    """Show every channel, and whether its last alert arrived."""
    from werdykt.jobs import alerts as channels

    table = Table("Id", "To", "Site", "Events", "Last alert", box=None)
    for channel in channels.listed(open_database()):
        sent = f"{channel.sent_at:%Y-%m-%d %H:%M} UTC" if channel.sent_at else ""
        last = f"Failing: {channel.failure}" if channel.failure else sent
        cells = channel.id, channel.address, channel.site or "all", " ".join(channel.events), last
        table.add_row(*(printable(str(cell)) for cell in cells))
    out.print(table)


@alerts.command("test")
def send_test(channel: int) -> None:
    """Send a message now."""
    from werdykt.jobs import alerts as channels
    from werdykt.settings import Settings

    channels.send_test(open_database(), Settings.read(), channel)
    err.print("Sent. Check that it has arrived, and that its link opens.")


@alerts.command()
def remove(channel: int) -> None:
    """Stop sending alerts there."""
    from werdykt.jobs import alerts as channels

    channels.remove(open_database(), channel)
    err.print(f"Removed channel {channel}.")
