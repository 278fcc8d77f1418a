"""The policy's fields, by section. Each shows the draft, and writes to it."""

from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any, get_args

import streamlit as st

from werdykt.dashboard import actions, plain
from werdykt.dashboard.session import named, say
from werdykt.dashboard.views.policy.draft import Draft, option_prefix
from werdykt.pipelines.checks.word_lists import fault
from werdykt.pipelines.policy import TOXICITY, CheckAction, Checks, HelpLines, Policy, Rule


class Fields:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.values = draft, draft.values

    def share(self, name: str, least: float = 0.0, most: float = 1.0, step: float = 0.01) -> None:
        value = float(self.values[name])
        most = max(most, value)
        st.slider(say(name), least, most, step=step, format="%g", **self._holding(name, most))

    def share_or_never(self, name: str) -> None:
        held = self._holding(name)
        st.number_input(say(name), 0.0, 1.0, None, 0.01, placeholder=say("never"), **held)

    def count(self, name: str) -> None:
        st.number_input(say(name), step=1, **self._holding(name))

    def hours(self, name: str) -> None:
        st.number_input(say(name), step=1.0, format="%g", **self._holding(name))

    def choice(self, name: str, kind: Any = None, **looks: Any) -> None:
        options = named(option_prefix(name), get_args(kind or Policy.model_fields[name].annotation))
        changed = partial(self.draft.edit, name)
        actions.choice(f"policy {name}", say(name), options, self.values[name], changed, **looks)

    def text(self, name: str) -> None:
        st.text_input(say(name), **self._holding(name))

    def paragraph(self, name: str) -> None:
        st.text_area(say(name), height=120, **self._holding(name))

    def lines(self, name: str) -> None:
        def changed(typed: str) -> None:
            self.draft.edit(name, [line.strip() for line in typed.splitlines() if line.strip()])

        held = actions.holding(f"policy {name}", "\n".join(self.values[name]), changed)
        st.text_area(say(name), height=240, **held)

    def _holding(self, name: str, *shown: object) -> Any:
        changed = partial(self.draft.edit, name)
        return actions.holding(f"policy {name}", self.values[name], changed, *shown)


def _thresholds(fields: Fields) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        for name in ("borderline_from", "toxic_from", "hold_from"):
            fields.share(name)
        fields.share_or_never("reject_from")
    with right:
        for name in ("threat_from", "self_harm_from", "spam_from"):
            fields.share(name)
    st.caption(say("score_meaning"))


def _checks(fields: Fields) -> None:
    for name, column in zip(Checks.model_fields, cycle(st.columns(2, gap="large"))):
        with column:
            fields.choice(f"check_{name}", CheckAction, help=say(f"check_{name}_help"))
    st.caption(say("checks_help"))
    for tongue, column in zip(HelpLines.model_fields, st.columns(2, gap="large"), strict=True):
        with column:
            fields.paragraph(f"help_lines_{tongue}")
    st.caption(say("help_lines_help"))


def _word_lists(fields: Fields) -> None:
    for name, column in zip(("block", "allow"), st.columns(2, gap="large"), strict=True):
        with column:
            fields.lines(name)
    st.caption(say("lists_help"))
    saved = fields.draft.base
    if faulty := [entry for entry in (*saved.block, *saved.allow) if fault(entry)]:
        plain.alert(say("faulty_entries", entries=", ".join(faulty[:10])), "warning")


def _rules(fields: Fields) -> None:
    draft, rules = fields.draft, fields.values["rules"]
    for row, rule in enumerate(rules):
        *cells, last = st.columns([2, 4, 4, 1], vertical_alignment="bottom")
        for part, cell in zip(Rule.model_fields, cells, strict=True):
            changed = partial(_edit_rule, draft, row, part)
            held = actions.holding(f"rule {row} {part}", rule[part], changed, len(rules))
            cell.text_input(say(f"rule_{part}"), **held)
        with last:
            if rule["id"] != TOXICITY:
                actions.button(say("delete"), _remove_rule, draft, row, len(rules), type="tertiary")
    actions.button(say("add_rule"), _add_rule, draft, icon=":material/add:")
    st.caption(say("rules_help"))
    fields.text("appeal_address")


def _edit_rule(draft: Draft, row: int, part: str, typed: str) -> None:
    rules = enumerate(draft.values["rules"])
    draft.edit("rules", [rule | {part: typed.strip()} if n == row else rule for n, rule in rules])


def _remove_rule(draft: Draft, row: int, _of: int) -> None:
    draft.edit("rules", [rule for n, rule in enumerate(draft.values["rules"]) if n != row])


def _add_rule(draft: Draft) -> None:
    draft.edit("rules", [*draft.values["rules"], dict.fromkeys(Rule.model_fields, "")])


def _queue(fields: Fields) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        fields.count("capacity")
        fields.share("review_share", step=0.005)
        fields.share("reserved_share")
        fields.choice("rank_by")
        fields.count("votes_needed")
    with right:
        fields.hours("wait_hours")
        fields.choice("fallback")
        fields.count("reports_needed")
        fields.share("report_normal_below")


def _guarantees(fields: Fields) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        fields.choice("sets")
        fields.share("miss_rate", 0.01, 0.5)
        fields.share("audit_share", most=0.05, step=0.001)
    with right:
        fields.choice("intervals")
        if fields.values["intervals"] != "absolute":
            fields.choice("interval_method")
        fields.share_or_never("ambiguity")
        fields.choice("uncertainty")


SECTIONS: dict[str, Callable[[Fields], None]] = {
    "thresholds": _thresholds,
    "checks": _checks,
    "word_lists": _word_lists,
    "rules": _rules,
    "queue": _queue,
    "guarantees": _guarantees,
}
