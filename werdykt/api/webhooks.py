from typing import Annotated

from fastapi import APIRouter, Body
from pydantic import HttpUrl

from werdykt.access.accounts import chosen_site
from werdykt.api.dependencies import ADMIN, Admin, Number, TheBackend
from werdykt.jobs import webhooks
from werdykt.records import Delivery, Page, SiteName, Webhook

router = APIRouter(tags=["Webhooks"], dependencies=[ADMIN])


@router.get("/webhooks")
def list_webhooks(backend: TheBackend) -> Page[Webhook]:
    return Page(items=webhooks.listed(backend))


@router.post("/webhooks", status_code=201)
def add_webhook(
    url: Annotated[HttpUrl, Body()],
    caller: Admin,
    backend: TheBackend,
    site: Annotated[SiteName | None, Body(description="By default, the caller's own.")] = None,
) -> Webhook:
    """Push a site's events from now on to this address. Keep the `secret`: it is shown once."""
    return webhooks.add(backend, chosen_site(backend.database, caller, site), str(url))


@router.delete("/webhooks/{webhook}", status_code=204)
def remove_webhook(webhook: Number, backend: TheBackend) -> None:
    webhooks.remove(backend, webhook)


@router.get("/webhooks/{webhook}/deliveries")
def list_deliveries(webhook: Number, backend: TheBackend) -> Page[Delivery]:
    """The latest attempts, newest first."""
    return Page(items=webhooks.deliveries(backend, webhook))
