"""The document behind Swagger, made when it is first asked for.

A route describes itself in its docstring:

    Make a key.

    The first line is its title. What follows is Markdown.

    Errors:
        409 name_taken: A key or a user has that name.

It names only its own errors. Its role, and the errors that it shares with other routes, follow from
its dependencies and parameters. `openapi.toml` words those, and the parameters that many routes
have. `examples.jsonl` holds a real request and reply for each route: see `tests/server/tour.py`.
"""

import json
import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from fastapi import FastAPI
from fastapi.dependencies.models import Dependant
from fastapi.openapi.utils import get_openapi
from fastapi.routing import RouteContext, iter_route_contexts
from pydantic import BaseModel

from werdykt.api import problems
from werdykt.api.compat.perspective_wire import PerspectiveError
from werdykt.api.dependencies import ADMIN, MAY_DECIDE, MODERATOR
from werdykt.errors import RefusedError
from werdykt.evalset.report import Report

EXAMPLES = Path(__file__).with_name("examples.jsonl")

Json = dict[str, Any]

_SCHEMAS = "#/components/schemas/"
_GUARDS = {"admin": ADMIN, "may_decide": MAY_DECIDE, "moderator": MODERATOR}
_ERROR = re.compile(r"(\d{3}) (\w+): (.+)")


class _Error(NamedTuple):
    status: int
    code: str
    when: str

    @classmethod
    def read(cls, line: str) -> "_Error":
        if not (parts := _ERROR.fullmatch(" ".join(line.split()))):
            raise ValueError(f'Write an error as "409 name_taken: When it comes.", not "{line}"')
        return cls(int(parts[1]), parts[2], parts[3])

    def raised(self) -> RefusedError:
        if self.code.isupper():
            return PerspectiveError(self.code, "…")
        return RefusedError(self.status, self.code, "…")


def document(app: FastAPI) -> Json:
    words = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    made = get_openapi(
        title=app.title,
        version=app.version,
        summary=app.summary,
        description=words["introduction"],
        tags=[{"name": name, "description": text} for name, text in words["tags"].items()],
        routes=app.routes,
    )
    made["components"]["schemas"] |= _schemas(problems.Problem) | _schemas(Report, "Evaluation_")
    examples = recorded_examples()
    for route in iter_route_contexts(app.routes):
        for method, operation in made["paths"].get(route.path_format, {}).items():
            if method.upper() in (route.methods or ()):
                _describe(operation, route, words)
                _illustrate(operation, examples.get(f"{method.upper()} {route.path_format}", {}))
    return made


def recorded_examples() -> dict[str, Json]:
    examples = map(json.loads, EXAMPLES.read_text("utf-8").splitlines())
    return {example["route"]: example for example in examples}


def _schemas(model: type[BaseModel], prefix: str = "") -> Json:
    """Of a model that no route returns as such. The prefix keeps its parts' names apart."""
    schema = model.model_json_schema(ref_template=f"{_SCHEMAS}{prefix}{{model}}")
    parts = schema.pop("$defs", {}) | {model.__name__: schema}
    return {prefix + name: part for name, part in parts.items()}


def _describe(operation: Json, route: RouteContext, words: Json) -> None:
    prose, _, own = operation.get("description", "").partition("\n\nErrors:\n")
    title, _, rest = prose.partition("\n\n")
    role = _role(operation, route.dependant)
    operation["summary"] = title.removesuffix(".")
    operation["description"] = f"{rest}\n\n**Role:** {words['roles'][role]}".lstrip()
    operation["x-role"] = role
    for parameter in operation.get("parameters", ()):
        if usual := words["parameters"].get(parameter["name"]):
            parameter.setdefault("description", usual)

    lines = re.split(r"\n(?= *\d{3} \w+:)", own) if own else []
    shared = [line for trait in _traits(operation, role) for line in words["errors"].get(trait, ())]
    errors = [_Error.read(line) for line in [*lines, *shared]]
    operation["responses"] |= _error_responses(route.path or "", errors)


def _role(operation: Json, dependant: Dependant) -> str:
    calls = list(_calls(dependant))
    lowest = "anybody" if {} in operation.get("security", [{}]) else "service"
    return next((role for role, guard in _GUARDS.items() if guard.dependency in calls), lowest)


def _calls(dependant: Dependant) -> Iterator[object]:
    yield dependant.call
    for inner in dependant.dependencies:
        yield from _calls(inner)


def _traits(operation: Json, role: str) -> Iterator[str]:
    """What a route has that brings errors with it. Each is a key of `[errors]`."""
    parameters = operation.get("parameters", ())
    bodies = operation.get("requestBody", {}).get("content", {})
    yield from (f"{parameter['in']} {parameter['name']}" for parameter in parameters)
    yield from bodies
    has = {
        "input": "application/json" in bodies or any(map(_can_be_invalid, parameters)),
        "body": bodies,
        "key": role != "anybody",
        "role": role in _GUARDS,
        "any": True,
    }
    yield from (trait for trait, present in has.items() if present)


def _can_be_invalid(parameter: Json) -> bool:
    return bool(parameter["schema"].keys() - {"title", "description", "type"})


def _error_responses(path: str, errors: list[_Error]) -> Json:
    """What says nothing about this route, such as a rate limit, stands under 4XX and 5XX."""
    groups = defaultdict[str, list[_Error]](list)
    for error in errors:
        status = problems.status_at(path, error.status)
        general = status >= 500 or status in (408, 413, 429) or error.code == "foreign_origin"
        groups[f"{status // 100}XX" if general else str(status)].append(error)
    return {name: _error_response(path, groups[name]) for name in sorted(groups)}


def _error_response(path: str, errors: list[_Error]) -> Json:
    replies = [problems.respond(path, error.raised()) for error in errors]
    lines = []
    for error, reply in zip(errors, replies, strict=True):
        is_told = f'"{error.code}"'.encode() in bytes(reply.body)  # Google has no place for ours
        code = f" `{error.code}`" if is_told else ""
        lines.append(f"- {reply.status_code}{code}: {error.when}")
    body = json.loads(bytes(replies[0].body))
    schema = {"type": "object"} if "error" in body else {"$ref": f"{_SCHEMAS}Problem"}
    return {
        "description": "\n".join(lines),
        "content": {replies[0].media_type: {"schema": schema, "example": body}},
    }


def _illustrate(operation: Json, example: Json) -> None:
    for parameter in operation.get("parameters", ()):
        if parameter["name"] in example.get("query", ()):
            parameter["example"] = example["query"][parameter["name"]]
    for media_type, body in example.get("request", {}).items():
        if "examples" not in (content := operation["requestBody"]["content"][media_type]):
            content["example"] = body
    for media_type, body in example.get("reply", {}).items():
        operation["responses"][str(example["status"])]["content"][media_type]["example"] = body
