"""An admin's unsaved changes to the policy, and how two policies differ."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from werdykt.dashboard.session import phrases, say, tongue
from werdykt.pipelines.checks.word_lists import fault, rule_of
from werdykt.pipelines.policy import Policy

Values = dict[str, Any]  # by field, and `checks_threat` and the like for the nested ones

_NESTED = {"checks": "check_", "help_lines": "help_lines_"}
_PREFIXES = {"fallback": "action_"}
_ENTRIES_SHOWN = 200


@dataclass
class Draft:
    base: Policy = field(default_factory=Policy)
    edits: Values = field(default_factory=dict)
    overtaken: Policy | None = None  # the base that it had before somebody else saved

    @property
    def values(self) -> Values:
        return flat(self.base) | self.edits

    def edit(self, name: str, value: Any) -> None:
        self.edits[name] = value
        if value == flat(self.base)[name]:
            del self.edits[name]

    def discard(self) -> None:
        self.edits, self.overtaken = {}, None

    def follow(self, saved: Policy) -> None:
        """Put the edits on top of a newer policy. Lists keep both sides' changes."""
        if saved.version == self.base.version:
            return
        old, new, edits = flat(self.base), flat(saved), self.edits
        self.overtaken = (self.overtaken or self.base) if edits else None
        self.base, self.edits = saved, {}
        for name, mine in edits.items():
            self.edit(name, _merged(old[name], mine, new[name]) if type(mine) is list else mine)

    def policy(self) -> Policy:
        """Raises `ValidationError`."""
        values = self.values
        for name, prefix in _NESTED.items():
            parts = type(getattr(self.base, name)).model_fields
            values[name] = {part: values.pop(prefix + part) for part in parts}
        return Policy(**values, version=self.base.version)

    def faults(self) -> list[str]:
        try:
            policy = self.policy()
        except ValidationError as error:
            return list(dict.fromkeys(map(_worded, error.errors())))
        new = set(_unusable(policy)) - set(_unusable(self.base))
        return [say("faulty_entries", entries=", ".join(sorted(new)[:10]))] if new else []


def flat(policy: Policy) -> Values:
    values = policy.model_dump(mode="json", exclude={"version"})
    for name, prefix in _NESTED.items():
        values |= {prefix + part: value for part, value in values.pop(name).items()}
    return values


def differences(old: Values, new: Values) -> list[tuple[str, str, str]]:
    """For each field that differs, its name and both values; of a list, only what differs."""
    return [
        (say(name), shown(name, old[name], new[name]), shown(name, new[name], old[name]))
        for name in old
        if old[name] != new[name]
    ]


def shown(name: str, value: Any, other: Any = ()) -> str:
    match value:
        case list():
            own = [_entry(item) for item in _without(value, other)]
            more = [say("and_more", count=len(own) - _ENTRIES_SHOWN)] * (len(own) > _ENTRIES_SHOWN)
            return "\n".join([*own[:_ENTRIES_SHOWN], *more]) or "–"
        case None:
            return say("never")
        case int() | float():
            return str(value).removesuffix(".0").replace(".", "," if tongue() == "pl" else ".")
    key = option_prefix(name) + value
    return say(key) if key in phrases().phrases else value or "–"


def option_prefix(name: str) -> str:
    return "then_" if name.startswith("check_") else _PREFIXES.get(name, "option_")


def _entry(item: str | dict[str, str]) -> str:
    if isinstance(item, str):
        return item
    other = "pl" if tongue() == "en" else "en"
    return f"{item['id']}: {item[tongue()]} / {item[other]}"


def _merged(base: list[Any], mine: list[Any], theirs: list[Any]) -> list[Any]:
    kept = _without(theirs, _without(base, mine))
    return [*kept, *_without(mine, [*base, *kept])]


def _without(items: list[Any], others: Any) -> list[Any]:
    unwanted = set(map(repr, others))  # a rule is a dict, and a word list may be long
    return [item for item in items if repr(item) not in unwanted]


def _unusable(policy: Policy) -> Iterator[str]:
    rules = {None, *(rule.id for rule in policy.rules)}
    entries = *policy.block, *policy.allow
    return (entry for entry in entries if fault(entry) or rule_of(entry) not in rules)


def _worded(error: ErrorDetails) -> str:
    key = f"invalid_{error['type']}"
    fault = say(key if key in phrases().phrases else "invalid_otherwise", **error.get("ctx", {}))
    match error["loc"]:
        case ("rules", int() as row, part):
            return f"{say('rule_number', number=row + 1)}, {say(f'rule_{part}').lower()}: {fault}"
        case (str() as name, int() as row):
            return f"{say(name)}, {say('line_number', number=row + 1)}: {fault}"
        case (str() as name, part):
            return f"{say(f'{_NESTED[name]}{part}')}: {fault}"
        case (str() as name,):
            return f"{say(name)}: {fault}"
    return fault
