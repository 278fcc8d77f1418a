"""Google's HTTP batch: many requests to Perspective's routes in one multipart body.

Each part goes through the whole application, so it has its own key, its own limits and its own
error. The parts run one after another, and so take no more of the server than one client.
"""

import re
import secrets
from contextlib import suppress
from email.message import Message
from email.parser import BytesHeaderParser
from itertools import takewhile
from urllib.parse import unquote, urlsplit

import httpx
from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.types import Receive, Scope, Send

from werdykt import turns
from werdykt.api.intake import EXCHANGE
from werdykt.api.problems import respond
from werdykt.errors import RefusedError

router = APIRouter(tags=["Perspective"])

_MOST_PARTS = 1000
_LONGEST_HEAD = 16_000  # bytes
_ROUTES = ("/v1alpha1/comments:analyze", "/v1alpha1/comments:suggestscore")
_KEYS = ("authorization", "x-goog-api-key")
_BLANK_LINE = re.compile(rb"\r?\n\r?\n")
_MULTIPART = {"multipart/mixed": {"schema": {"type": "string"}}}
_WITH_A_BOUNDARY = {"multipart/mixed; boundary=part": {"schema": {"type": "string"}}}  # for Swagger


@router.post(
    "/batch",
    response_class=Response,
    responses={200: {"content": _MULTIPART}},
    openapi_extra={
        "requestBody": {"required": True, "content": _WITH_A_BOUNDARY | _MULTIPART},
        "security": [{}, {"HTTPBearer": []}],  # a key is optional, and passed on to the parts
    },
)
async def batch(request: Request) -> Response:
    """Send many requests at once.

    It is what Google's `new_batch_http_request()` sends: up to 1,000 requests to the two routes
    above. Each needs a key, its own or the batch's, and gets its own answer or error inside a reply
    of 200.

    Errors:
        400 bad_batch: The body is not `multipart/mixed`, or has no parts or too many.
    """
    kind = request.headers.get("content-type", "")
    parts = await run_in_threadpool(_parts, kind, await request.body())
    boundary, answers = f"batch_{secrets.token_hex(16)}", []

    async def as_part(scope: Scope, receive: Receive, send: Send) -> None:
        await request.app({**scope, EXCHANGE: request.scope[EXCHANGE]}, receive, send)

    ourselves = httpx.ASGITransport(as_part)
    for part in map(_opened, parts):
        await run_in_threadpool(turns.give_way)
        answer = await _answer(part, request, ourselves)
        answers.append(f"--{boundary}\r\n{_headers(part)}\r\n".encode() + answer + b"\r\n")
    body = b"".join([*answers, f"--{boundary}--\r\n".encode()])
    return Response(body, media_type=f"multipart/mixed; boundary={boundary}")


def _parts(content_type: str, body: bytes) -> list[bytes]:
    """The `email` package would build every part, at any depth, before they could be counted."""
    boundary = re.escape(_boundary(content_type))
    delimiter = re.compile(rb"\n--%b(--)?[ \t]*(?=\r?\n|\Z)" % boundary)
    _, *pieces = delimiter.split(b"\n" + body, _MOST_PARTS + 1)
    marked = zip(pieces[::2], pieces[1::2], strict=True)
    parts = [part for _, part in takewhile(lambda pair: not pair[0], marked)]
    if not boundary or not parts:
        message = "A batch is multipart/mixed, with a boundary and a request in each part."
        raise RefusedError(400, "bad_batch", message)
    if len(parts) > _MOST_PARTS:
        message = f"A batch holds at most {_MOST_PARTS:,} requests. Send several."
        raise RefusedError(400, "bad_batch", message)
    return parts


def _boundary(content_type: str) -> bytes:
    """Empty unless the type is `multipart/mixed`."""
    header = Message()
    header["Content-Type"] = content_type
    with suppress(TypeError, ValueError):  # `email` trips over some RFC 2231 parameters
        if header.get_content_type() == "multipart/mixed":
            return header.get_boundary("").encode(errors="replace")
    return b""


def _headed(data: bytes) -> tuple[Message, bytes]:
    """The headers after the first line, and what follows them: nothing, if they never end."""
    if not (blank := _BLANK_LINE.search(data, 0, _LONGEST_HEAD)):
        return Message(), b""
    _, _, lines = data[: blank.start()].partition(b"\n")
    return BytesHeaderParser().parsebytes(lines), data[blank.end() :]


def _opened(raw: bytes) -> Message:
    part, payload = _headed(raw)
    part.set_payload(payload.removesuffix(b"\r").decode("ascii", "surrogateescape"))
    return part


async def _answer(part: Message, outer: Request, ourselves: httpx.ASGITransport) -> bytes:
    try:
        inner = _request(part, outer)
    except (ValueError, httpx.InvalidURL):
        message = f"Each part of a batch is a POST to {' or '.join(_ROUTES)}."
        refusal = respond(_ROUTES[0], RefusedError(400, "bad_batch", message))
        return _as_http(httpx.Response(refusal.status_code), bytes(refusal.body))
    response = await ourselves.handle_async_request(inner)
    return _as_http(response, await response.aread())


def _request(part: Message, outer: Request) -> httpx.Request:
    """As at Google, a part that has no key takes the batch's."""
    payload = part.get_payload(decode=True)
    http = payload.lstrip() if isinstance(payload, bytes) else b""
    own, body = _headed(http)
    method, target, *_ = http[:_LONGEST_HEAD].partition(b"\n")[0].decode().split()
    address = urlsplit(target)
    route = next((route for route in _ROUTES if unquote(address.path).endswith(route)), None)
    if method != "POST" or route is None:
        raise ValueError("not a request to Perspective")
    keys = {name: str(key) for name in _KEYS if (key := own[name] or outer.headers.get(name))}
    query = address.query if "key=" in address.query else outer.url.query
    url = outer.url.replace(path=route, query=query)
    return httpx.Request("POST", str(url), headers=keys, content=body)


def _headers(part: Message) -> str:
    """Clients match an answer to its request by the Content-ID, which may come folded."""
    given = " ".join(str(part.get("Content-ID", "")).split()).strip("<>")
    named = f"Content-ID: <response-{given}>\r\n" if given else ""
    return f"Content-Type: application/http\r\n{named}"


def _as_http(response: httpx.Response, body: bytes) -> bytes:
    lines = [
        f"HTTP/1.1 {response.status_code} {response.reason_phrase}",
        "Content-Type: application/json; charset=UTF-8",
        f"Content-Length: {len(body)}",
        *(f"Retry-After: {wait}" for wait in response.headers.get_list("retry-after")),
    ]
    return "\r\n".join([*lines, "", ""]).encode() + body
