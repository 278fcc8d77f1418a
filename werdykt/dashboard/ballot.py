"""Voting, on every page that offers it. `scripts/ballot.js` draws the buttons and reads the keys.

Streamlit's own widgets would send the vote and its rule apart, lose the shortcuts to whatever has
the focus, and take a key press for a comment that has only just appeared.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from werdykt.dashboard import actions, browser
from werdykt.dashboard.session import api, say, tongue
from werdykt.pipelines import checks
from werdykt.pipelines.policy import Policy
from werdykt.records import Choice, Likeness
from werdykt.verdict import Value, Verdict

Button = Literal[Choice, "skip", "undo", "next", "tick_all"]

_KEYS: dict[Button, str] = {
    "non-toxic": "A",
    "toxic": "X",
    "unsure": "U",
    "skip": "S",
    "undo": "Z",
    "next": "N",
}


class Press(Value):
    """A button, with what the ballot showed at that moment."""

    button: Button
    reason: str | None = None
    rule: str | None = None
    same: Likeness | None = None
    cases: list[str] = []  # the like cases that were counted, or the ticked ones


class Fields(NamedTuple):
    rules: Mapping[str, str]
    rule: str
    alike: Mapping[Likeness, list[str]] = {}


def show(
    subject: str,
    buttons: Sequence[Button],
    pressed: Callable[[Press], None],
    fields: Fields | None = None,
    *,
    shortcuts: bool = False,
) -> None:
    """What is typed is kept for as long as the subject stays the same."""

    def act(state: Mapping[str, Any] | None) -> None:
        if state and state.get("press"):
            pressed(Press(**state["press"]))

    key, callback = actions.once(f"ballot {subject}", act, own_value="state")
    data = {
        "key": key,
        "subject": subject,
        "buttons": [
            {"id": name, "label": say(f"vote_{name}"), "key": shortcuts and _KEYS.get(name)}
            for name in buttons
        ],
        "fields": fields and _described(fields),
    }
    browser.component("ballot")(key=key, data=data, on_press_change=callback)


def site_rules() -> dict[str, str]:
    return {rule.id: getattr(rule, tongue()) for rule in api().rules()}


def fields_for(
    verdict: Verdict, rules: Mapping[str, str], alike: Mapping[Likeness, list[str]] | None = None
) -> Fields:
    """A check may cite a rule that the site has not written down."""
    usual = checks.usual_rule(verdict)
    offered = {**rules, usual: rules.get(usual) or Policy().wording(usual, tongue())}
    return Fields(offered, checks.likely_rule(verdict, offered), alike or {})


def _described(fields: Fields) -> dict[str, Any]:
    scopes = [
        {"id": same, "label": say(f"scope_{same}", count=len(cases)), "cases": cases}
        for same, cases in fields.alike.items()
        if len(cases) > 1
    ]
    return {
        "labels": {name: say(f"ballot_{name}") for name in ("reason", "rule", "same")},
        "rules": [{"id": rule, "label": wording} for rule, wording in fields.rules.items()],
        "rule": fields.rule,
        "scopes": scopes and [{"id": "", "label": say("scope_one"), "cases": []}, *scopes],
    }
