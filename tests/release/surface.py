"""What a program can lean on, as `{owner: {member: facts}}`, and what would break that program.

Run as a script, it prints the commands, settings and Python names of the Werdykt that it imports.
"""

import ast
import inspect
import json
from enum import EnumType
from importlib import import_module
from pkgutil import resolve_name
from typing import Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import to_jsonable_python
from typer.main import get_command

from werdykt.cli import app
from werdykt.settings import Settings

_SHOWN_IN_THE_DOCS = (
    "werdykt.evalset.charts:charts",
    "werdykt.evalset.evaluate:evaluate",
    "werdykt.evalset.sources.catalogue:load_dataset",
    "werdykt.files:open_results",
    "werdykt.files:open_table",
    "werdykt.files:Row",
    "werdykt.settings:Settings.read",
)
_INTERNAL = {"werdykt:Pipeline.ruling"}  # undocumented, and its value is of an internal class
_UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
_LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def breaks(old, new):
    """Sentences about all that `new` has taken away from `old`."""
    for owner, members in old.items():
        if owner not in new:
            yield f"{owner} is gone"
            continue
        for name, facts in members.items():
            if name in new[owner]:
                yield from (f"{owner}: {name} {how}" for how in _changes(facts, new[owner][name]))
            else:
                yield f"{owner}: {name} is gone"
        for name, facts in new[owner].items():
            if facts.get("required") and not members.get(name, {}).get("required"):
                yield f"{owner}: {name} is newly required"


def _changes(old, new):
    for fact in ("default", "value", "position", "always_given"):
        if fact in old and not (fact in new and _extends(old[fact], new[fact])):
            yield f"had the {fact} {old[fact]!r}, and has {new.get(fact)!r}"
    for fact in ("choices", "takes"):
        if fact in new and (lost := [x for x in old.get(fact, ["all"]) if x not in new[fact]]):
            yield f"no longer takes {lost}"
    if "gives" in old and (gained := set(new.get("gives", ["anything"])) - set(old["gives"])):
        yield f"may be {sorted(gained)}"
    for bounds, sign in ((_UPPER_BOUNDS, 1), (_LOWER_BOUNDS, -1)):
        for bound in new.keys() & bounds:
            if bound not in old or sign * new[bound] < sign * old[bound]:
                yield f"has a tighter {bound}"


def _extends(old, new):
    if isinstance(old, dict) and isinstance(new, dict):
        return all(name in new and _extends(value, new[name]) for name, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_extends, old, new))
    return old == new


class Routes(dict):
    """From OpenAPI. Fields go by their place in a body, so a schema may change its name."""

    def __init__(self, paths, schemas):
        self._schemas = schemas
        for path, operations in paths.items():
            for method, operation in operations.items():
                self._add_route(f"{method.upper()} {path}", operation)

    def _add_route(self, route, operation):
        members = self[route] = {}
        for parameter in operation.get("parameters", ()):
            name = f"{parameter['in']} {parameter['name']}"
            facts = self._describe(parameter["schema"], f"{route} {name}", sent=True)
            members[name] = facts | {"required": parameter.get("required", False)}
        request = operation.get("requestBody", {})
        members["body"] = {"required": request.get("required", False)}
        for media, content in request.get("content", {}).items():
            members[media] = self._describe(content["schema"], f"{route} request", sent=True)
        for status, response in operation["responses"].items():
            members[status] = {}
            for media, content in response.get("content", {}).items():
                schema, place = content.get("schema", {}), f"{route} {status}"
                members[f"{status} {media}"] = self._describe(schema, place, sent=False)

    def _describe(self, schema, place, *, sent):
        """The facts of a value. Whatever it holds is added under its `place`."""
        variants = list(_variants(schema, self._schemas))
        for variant in variants:
            for part, brackets in (("items", "[]"), ("additionalProperties", "{}")):
                if isinstance(inner := variant.get(part), dict):
                    facts = self._describe(inner, place + brackets, sent=sent)
                    self.setdefault(place, {})[brackets] = facts
            for name, field in variant.get("properties", {}).items():
                facts = self._describe(field, f"{place}.{name}", sent=sent)
                if name in variant.get("required", ()):
                    facts["required" if sent else "always_given"] = True
                self.setdefault(place, {})[name] = facts
        return _schema_facts(schema, variants, sent=sent)


def _variants(schema, schemas):
    if "$ref" in schema:
        yield from _variants(schemas[schema["$ref"].rpartition("/")[2]], schemas)
    elif options := schema.get("anyOf") or schema.get("oneOf"):
        for option in options:
            yield from _variants(option, schemas)
    else:
        yield schema


def _schema_facts(schema, variants, *, sent):
    facts = {}
    if all("type" in variant for variant in variants):
        facts["takes" if sent else "gives"] = [variant["type"] for variant in variants]
    if sent:
        facts |= {"default": schema["default"]} if "default" in schema else {}
        for variant in variants:
            facts |= {b: variant[b] for b in (*_UPPER_BOUNDS, *_LOWER_BOUNDS) if b in variant}
            if choices := variant.get("enum") or ("const" in variant and [variant["const"]]):
                facts["choices"] = facts.get("choices", []) + choices
    return facts


def commands(command=None, name="werdykt"):
    command = command or get_command(app)
    members = {}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for parameter in command.params:
        facts = {"required": True} if parameter.required else _default(parameter.default)
        facts |= _choices(parameter.type_descriptor.annotation)
        if parameter in arguments:
            members[f"argument {arguments.index(parameter) + 1}"] = facts
        else:
            members |= dict.fromkeys([*parameter.opts, *parameter.secondary_opts], facts)
    found = {f"$ {name}": members}
    for word, subcommand in getattr(command, "commands", {}).items():
        found |= commands(subcommand, f"{name} {word}")
    return found


def settings():
    variables = {}
    for name, field in Settings.model_fields.items():
        alias = field.validation_alias or Settings.model_config["env_prefix"] + name
        for variable in getattr(alias, "choices", [alias]):
            variables[variable.upper()] = _field_facts(field)
    return {"environment": variables, "keywords": {x: {} for x in Settings.model_fields}}


def public_names():
    yield from _SHOWN_IN_THE_DOCS
    for module in ("werdykt", "werdykt.client"):
        yield from (f"{module}:{name}" for name in import_module(module).__all__)
    for module in ("werdykt.records", "werdykt.verdict"):
        for node in ast.parse(inspect.getsource(import_module(module))).body:
            name = node.targets[0].id if isinstance(node, ast.Assign) else getattr(node, "name", "")
            if name and not name.startswith("_"):
                yield f"{module}:{name}"


def python(names):
    found = {}
    for name in names:
        try:
            thing = resolve_name(name)
        except (ImportError, AttributeError):
            continue  # `breaks` will say so
        found[name] = _members(thing)
        if inspect.isclass(thing):
            found |= python(sorted({f"{name}.{each}" for each in _methods(thing)} - _INTERNAL))
    return found


def _methods(cls):
    for ancestor in cls.__mro__:
        if ancestor.__module__.startswith("werdykt"):
            for name, member in vars(ancestor).items():
                special = name in ("__enter__", "__exit__", "__add__")
                if (special or not name.startswith("_")) and hasattr(member, "__get__"):
                    yield name


def _members(thing):
    if inspect.isclass(thing) and issubclass(thing, BaseModel):
        return {name: _field_facts(field) for name, field in thing.model_fields.items()}
    if inspect.isclass(thing):
        bases = {f"is a {b.__name__}": {} for b in thing.__mro__ if issubclass(b, Exception)}
        return bases | (_parameters(thing) if inspect.isfunction(thing.__init__) else {})
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        return _parameters(thing)
    if isinstance(thing, int | float):
        return {"constant": {"value": thing}}
    return {"values": _choices(thing)}


def _parameters(function):
    members = {}
    for position, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            members[parameter.kind.description] = {}
            continue
        needed = parameter.default is parameter.empty
        facts = {"required": True} if needed else _default(parameter.default)
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts["position"] = position
        members[name] = facts | _choices(parameter.annotation)
    return members


def _field_facts(field):
    if field.is_required():
        return {"required": True} | _choices(field.annotation)
    return ({} if field.default_factory else _default(field.default)) | _choices(field.annotation)


def _default(value):
    return {"default": to_jsonable_python(value, fallback=repr)}


def _choices(annotation):
    if get_origin(annotation) is Literal:
        return {"choices": list(get_args(annotation))}
    if isinstance(annotation, EnumType):
        return {"choices": [member.value for member in annotation]}
    choices = [x for part in get_args(annotation) for x in _choices(part).get("choices", ())]
    return {"choices": choices} if choices else {}


if __name__ == "__main__":
    print(json.dumps(commands() | settings() | python(public_names())))  # noqa: T201
