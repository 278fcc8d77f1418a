"""A tiny comment site that Werdykt moderates. docs/reference/api.md says how to run it.

A comment is shown only once Werdykt says "publish". If Werdykt does not answer, the comment stays
hidden and is sent again later; its `ref` makes that harmless.
"""

import asyncio
import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from html import escape
from os import environ
from typing import Annotated

from fastapi import FastAPI, Form, HTTPException, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from standardwebhooks import Webhook, WebhookVerificationError

from werdykt import Comment, WerdyktError
from werdykt.client import Client

RETRY_SECONDS = 2


@dataclass
class Post:
    text: str
    action: str | None = None  # None until Werdykt has answered
    sequence: int = 0  # of the last event applied


posts: dict[str, Post] = {}
werdykt = Client(
    environ.get("WERDYKT_URL", "http://127.0.0.1:8000"), environ.get("WERDYKT_KEY"), timeout=5
)
webhook = Webhook(environ["WEBHOOK_SECRET"])


def ask_werdykt(ref: str) -> None:
    post = posts[ref]
    try:
        (verdict,) = werdykt.analyze([Comment(text=post.text, ref=ref)]).results
    except WerdyktError:
        return
    post.action = post.action or verdict.action  # a moderator's webhook may have come first


async def keep_asking() -> None:
    while True:
        await asyncio.sleep(RETRY_SECONDS)
        for ref in [ref for ref, post in posts.items() if post.action is None]:
            await asyncio.to_thread(ask_werdykt, ref)


@asynccontextmanager
async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
    asking = asyncio.create_task(keep_asking())
    yield
    asking.cancel()


app = FastAPI(lifespan=lifespan, docs_url=None, redoc_url=None)


@app.get("/", response_class=HTMLResponse)
async def page() -> str:
    shown = [f"<li>{escape(post.text)}</li>" for post in posts.values() if post.action == "publish"]
    form = '<form method="post"><input name="text" required> <button>Comment</button></form>'
    return f"<h1>Comments</h1><ul>{''.join(shown)}</ul>{form}"


@app.post("/")
async def comment(text: Annotated[str, Form()]) -> RedirectResponse:
    ref = uuid.uuid4().hex
    posts[ref] = Post(text)
    await asyncio.to_thread(ask_werdykt, ref)
    return RedirectResponse("/", status_code=303)


@app.post("/webhook", status_code=204)
async def on_event(request: Request) -> None:
    try:
        event = webhook.verify(await request.body(), dict(request.headers))
    except WebhookVerificationError:
        raise HTTPException(401) from None
    post = posts.get(event["ref"])
    if post and event["action"] and event["sequence"] > post.sequence:  # an event may come twice
        post.action, post.sequence = event["action"], event["sequence"]
