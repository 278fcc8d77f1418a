from typing import Annotated

from fastapi import APIRouter, Body
from pydantic import HttpUrl

from werdykt.api.dependencies import ADMIN, Number, TheBackend
from werdykt.jobs import webhooks
from werdykt.records import Delivery, Page, Webhook

router = APIRouter(tags=["Webhooks"], dependencies=[ADMIN])


@router.get("/webhooks")
def list_webhooks(backend: TheBackend) -> Page[Webhook]:
    return Page(items=webhooks.listed(backend))


@router.post("/webhooks", status_code=201)
def add_webhook(url: Annotated[HttpUrl, Body(embed=True)], backend: TheBackend) -> Webhook:
    """Push every event from now on to this address. Keep the `secret`: it is shown once."""
    return webhooks.add(backend, str(url))


@router.delete("/webhooks/{webhook}", status_code=204)
def remove_webhook(webhook: Number, backend: TheBackend) -> None:
    webhooks.remove(backend, webhook)


@router.get("/webhooks/{webhook}/deliveries")
def list_deliveries(webhook: Number, backend: TheBackend) -> Page[Delivery]:
    """The latest attempts, newest first."""
    return Page(items=webhooks.deliveries(backend, webhook))
