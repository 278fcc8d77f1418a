from fastapi import APIRouter

from werdykt.access.accounts import chosen_site
from werdykt.api.dependencies import ADMIN, Admin, Number, TheBackend
from werdykt.jobs import alerts
from werdykt.records import Channel, NewChannel, Page

router = APIRouter(tags=["Alerts"], dependencies=[ADMIN])


@router.get("/alerts")
def list_channels(backend: TheBackend) -> Page[Channel]:
    return Page(items=alerts.listed(backend.database))


@router.post("/alerts", status_code=201)
def add_channel(new: NewChannel, caller: Admin, backend: TheBackend) -> Channel:
    """Send alerts from now on to a mailbox or a chat."""
    site = new.site and chosen_site(backend.database, caller, new.site)
    return alerts.add(backend.database, new.but(site=site))


@router.post("/alerts/{channel}/test", status_code=204)
def send_test(channel: Number, backend: TheBackend) -> None:
    """Send a message now. If it does not arrive, the answer is 424 and says why."""
    alerts.send_test(backend.database, backend.settings, channel)


@router.delete("/alerts/{channel}", status_code=204)
def remove_channel(channel: Number, backend: TheBackend) -> None:
    alerts.remove(backend.database, channel)
