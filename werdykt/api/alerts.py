from fastapi import APIRouter

from werdykt.access.accounts import chosen_site
from werdykt.api.dependencies import ADMIN, Admin, Number, TheBackend
from werdykt.jobs import alerts
from werdykt.records import Channel, NewChannel, Page

router = APIRouter(tags=["Alerts"], dependencies=[ADMIN])


@router.get("/alerts")
def list_channels(backend: TheBackend) -> Page[Channel]:
    """List the channels.

    A channel is a mailbox or a chat that gets alerts. One with a `failure` needs mending.
    """
    return Page(items=alerts.listed(backend.database))


@router.post("/alerts", status_code=201)
def add_channel(new: NewChannel, caller: Admin, backend: TheBackend) -> Channel:
    """Add a channel.

    It gets the alerts raised from now on. Send it a test next, since adding it contacts nobody.

    Errors:
        422 bad_channel: The `url` is not one to which alerts can be sent.
        422 unknown_site: No key was ever made for that `site`.
    """
    site = new.site and chosen_site(backend.database, caller, new.site)
    return alerts.add(backend.database, new.but(site=site))


@router.post("/alerts/{channel}/test", status_code=204)
def send_test(channel: Number, backend: TheBackend) -> None:
    """Send a test message.

    It is sent at once, and the reply waits for it.

    Errors:
        424 not_delivered: It did not arrive. The message says why.
    """
    alerts.send_test(backend.database, backend.settings, channel)


@router.delete("/alerts/{channel}", status_code=204)
def remove_channel(channel: Number, backend: TheBackend) -> None:
    """Remove a channel.

    Alerts that still wait for it are not sent.
    """
    alerts.remove(backend.database, channel)
