"""Errors as RFC 9457 problem details; on a vendor's routes, as that vendor's clients expect."""

import errno
import json
import math
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from starlette.exceptions import HTTPException

from werdykt.api.compat import openai_wire, perspective_wire
from werdykt.errors import RefusedError, WerdyktError
from werdykt.verdict import Value, encodable

HANDLED = (WerdyktError, RequestValidationError, HTTPException, OperationalError, PoolTimeoutError)

_VENDORS = {
    "/v1alpha1/": perspective_wire.error_body,
    "/batch": perspective_wire.error_body,
    "/v1/": openai_wire.error_body,
}
_FAULTS_SHOWN = 5


class Problem(Value):
    """Why a request was refused, as in RFC 9457."""

    type: str = "about:blank"
    """Always `about:blank`: `code` tells problems apart."""
    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status, repeated."""
    detail: str
    """The cause and the remedy, in English, for a person. Its wording may change."""
    code: str
    """A stable name for a program to act on. New ones may appear."""
    cause: str | None = None
    """Finer than `code`. With `facts`, it is for wording the problem in another language."""
    facts: dict[str, str] = {}
    """The particulars that `detail` quotes, such as a column's name. Empty without a `cause`."""


# Or FastAPI would promise its own shape for a 422. The document's maker fills it in.
DOCUMENTED: dict[int | str, dict[str, Any]] = {"4XX": {}}


async def answer(request: Request, error: Exception) -> Response:
    response = respond(request.url.path, as_refusal(error))
    if isinstance(error, HTTPException):
        response.headers.update(error.headers or {})
    return response


def respond(path: str, error: RefusedError) -> Response:
    status = status_at(path, error.status)
    if vendor := next((shape for start, shape in _VENDORS.items() if path.startswith(start)), None):
        body, media_type = vendor(status, error), "application/json"
    else:
        problem = Problem(
            title=HTTPStatus(status).phrase,
            status=status,
            detail=encodable(str(error)),
            code=error.code,
            cause=error.cause,
            facts={name: encodable(fact) for name, fact in error.facts.items()},
        )
        body, media_type = dict(problem), "application/problem+json"
    headers = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else {}
    if error.retry_after is not None:
        headers["Retry-After"] = str(max(1, math.ceil(error.retry_after)))
    return Response(json.dumps(body), status, headers, media_type)


def status_at(path: str, status: int) -> int:
    """The vendors have no 422."""
    return 400 if status == 422 and path.startswith(tuple(_VENDORS)) else status


def as_refusal(error: Exception) -> RefusedError:
    match error:
        case RefusedError():
            return error
        case WerdyktError():
            refusal = RefusedError(422, "bad_input", str(error))
            return refusal.because(error.cause, **error.facts) if error.cause else refusal
        case RequestValidationError():
            faults = (_described(fault) for fault in error.errors()[:_FAULTS_SHOWN])
            return RefusedError(
                422,
                "invalid_request",
                f"{'; '.join(faults)}. See /docs for the shape of a request.",
            )
        case OSError(errno=errno.ENOSPC | errno.EDQUOT | errno.EFBIG):
            message = "The folder for temporary files is full, and nothing was stored."
            remedy = "Free some space, or set TMPDIR."
            return RefusedError(503, "no_temporary_space", f"{message} {remedy}", retry_after=30)
        case OSError():
            raise error
        case HTTPException():
            code = HTTPStatus(error.status_code).name.lower()
            return RefusedError(error.status_code, code, f"{error.detail.rstrip('.')}. See /docs.")
    message = "The database is busy, full or unreachable, and nothing was stored. Try again."
    return RefusedError(503, "database_unavailable", message, retry_after=5)


def _described(fault: dict[str, Any]) -> str:
    """Where and what, without the value: it may be a comment."""
    if fault["type"] == "json_invalid":
        return f"The body is not valid JSON at character {fault['loc'][-1]}"
    place = ".".join(map(str, fault["loc"][1:] or fault["loc"]))
    return f"{place[:100]}: {fault['msg'].removeprefix('Value error, ')}"
