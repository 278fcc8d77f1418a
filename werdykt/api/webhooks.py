from typing import Annotated

from fastapi import APIRouter, Body
from pydantic import HttpUrl

from werdykt.access.accounts import chosen_site
from werdykt.api.dependencies import ADMIN, Admin, Number, TheBackend
from werdykt.jobs import webhooks
from werdykt.records import Delivery, Page, SiteName, Webhook, WebhookChange
from werdykt.verdict import Name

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
    events: Annotated[
        list[Name] | None,
        Body(min_length=1, max_length=20, description="Types or patterns. By default, all."),
    ] = None,
) -> Webhook:
    """Push a site's events from now on to this address. Keep the `secret`: it is shown once."""
    return webhooks.add(backend, chosen_site(backend.database, caller, site), str(url), events)


@router.patch("/webhooks/{webhook}")
def change_webhook(webhook: Number, change: WebhookChange, backend: TheBackend) -> Webhook:
    """Choose its events, pause it, or enable it again after a 410."""
    return webhooks.change(backend, webhook, change)


@router.delete("/webhooks/{webhook}", status_code=204)
def remove_webhook(webhook: Number, backend: TheBackend) -> None:
    webhooks.remove(backend, webhook)


@router.get("/webhooks/{webhook}/deliveries")
def list_deliveries(webhook: Number, backend: TheBackend) -> Page[Delivery]:
    """The latest attempts, newest first."""
    return Page(items=webhooks.deliveries(backend, webhook))
