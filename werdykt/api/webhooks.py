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
    """List the webhooks.

    Those of all sites, without their secrets.
    """
    return Page(items=webhooks.listed(backend))


@router.post("/webhooks", status_code=201)
def add_webhook(
    url: Annotated[HttpUrl, Body(description="Where each event is posted, as JSON.")],
    caller: Admin,
    backend: TheBackend,
    site: Annotated[
        SiteName | None, Body(description="Whose events. By default, the caller's own site's.")
    ] = None,
    events: Annotated[
        list[Name] | None,
        Body(
            min_length=1,
            max_length=20,
            description="Types or patterns, such as `alert.*`. By default, all.",
        ),
    ] = None,
) -> Webhook:
    """Add a webhook.

    A site's events are pushed to it from now on, in order and at least once, as Standard Webhooks.
    Answer with 2xx within 15 seconds, or the event is tried again for about eight hours. Keep the
    `secret`: it is shown once.

    Errors:
        422 unknown_event: One of `events` matches no type of event.
        422 unknown_site: No key was ever made for that `site`.
    """
    return webhooks.add(backend, chosen_site(backend.database, caller, site), str(url), events)


@router.patch("/webhooks/{webhook}")
def change_webhook(webhook: Number, change: WebhookChange, backend: TheBackend) -> Webhook:
    """Change a webhook.

    Choose its events, pause it, or enable it again after its receiver answered 410.

    Errors:
        422 unknown_event: One of `events` matches no type of event.
    """
    return webhooks.change(backend, webhook, change)


@router.delete("/webhooks/{webhook}", status_code=204)
def remove_webhook(webhook: Number, backend: TheBackend) -> None:
    """Remove a webhook.

    Its site's events can still be read at `GET /events`.
    """
    webhooks.remove(backend, webhook)


@router.get("/webhooks/{webhook}/deliveries")
def list_deliveries(webhook: Number, backend: TheBackend) -> Page[Delivery]:
    """See a webhook's log.

    The latest 200 attempts, newest first.
    """
    return Page(items=webhooks.deliveries(backend, webhook))
