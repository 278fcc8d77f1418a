from typing import Annotated

from fastapi import APIRouter, Body
from pydantic import HttpUrl

from werdykt.api.needs import ADMIN, Number, TheDesk
from werdykt.jobs import webhooks
from werdykt.records import Delivery, Page, Webhook

router = APIRouter(tags=["Webhooks"], dependencies=[ADMIN])


@router.get("/webhooks")
def list_webhooks(desk: TheDesk) -> Page[Webhook]:
    return Page(items=webhooks.listed(desk))


@router.post("/webhooks", status_code=201)
def add_webhook(url: Annotated[HttpUrl, Body(embed=True)], desk: TheDesk) -> Webhook:
    """Push every event from now on to this address. Keep the `secret`: it is shown once."""
    return webhooks.add(desk, str(url))


@router.delete("/webhooks/{webhook}", status_code=204)
def remove_webhook(webhook: Number, desk: TheDesk) -> None:
    webhooks.remove(desk, webhook)


@router.get("/webhooks/{webhook}/deliveries")
def list_deliveries(webhook: Number, desk: TheDesk) -> Page[Delivery]:
    """The latest attempts, newest first."""
    return Page(items=webhooks.deliveries(desk, webhook))
