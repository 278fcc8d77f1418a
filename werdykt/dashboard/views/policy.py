"""The site's policy, with a preview of what a change would have done."""

from itertools import cycle, islice
from typing import Any, get_args

import streamlit as st
from pydantic import ValidationError

from werdykt.dashboard import plain
from werdykt.dashboard.session import api, named, say
from werdykt.pipelines.checks.word_lists import fault
from werdykt.pipelines.policy import CheckAction, Checks, HelpLines, Policy
from werdykt.records import Preview
from werdykt.verdict import Action


class _Form:
    """Draws a widget for a field of the policy, and gathers what it holds."""

    def __init__(self, policy: Policy) -> None:
        self.values: dict[str, Any] = policy.model_dump(mode="json")
        self._saved = dict(self.values)

    def _key(self, field: str) -> str:
        return f"policy_{self._saved['version']}_{field}"

    def share(self, field: str, least: float = 0.0, most: float = 1.0, step: float = 0.01) -> None:
        value = float(self._saved[field])
        self.values[field] = st.slider(
            say(field), least, max(most, value), value, step, "%g", key=self._key(field)
        )

    def share_or_never(self, field: str) -> None:
        value = self._saved[field]
        self.values[field] = st.number_input(
            say(field), 0.0, 1.0, None, 0.01, key=self._held(field, value), placeholder=say("never")
        )

    def count(self, field: str) -> None:
        self.values[field] = st.number_input(
            say(field), value=self._saved[field], key=self._key(field)
        )

    def choice(self, field: str, prefix: str = "option_") -> None:
        options = named(prefix, get_args(Policy.model_fields[field].annotation))
        chosen = list(options).index(self._saved[field])
        self.values[field] = st.selectbox(
            say(field), options, chosen, options.__getitem__, key=self._key(field)
        )

    def check(self, name: str) -> None:
        options, saved = named("then_", get_args(CheckAction)), self._saved["checks"]
        chosen = st.selectbox(
            say(f"check_{name}"),
            options,
            list(options).index(saved[name]),
            options.__getitem__,
            key=self._key(f"check_{name}"),
            help=say(f"check_{name}_help"),
        )
        self.values["checks"] = self.values["checks"] | {name: chosen}

    def help_lines(self, tongue: str) -> None:
        name, saved = f"help_lines_{tongue}", self._saved["help_lines"]
        typed = st.text_area(say(name), saved[tongue], height=120, key=self._key(name))
        self.values["help_lines"] = self.values["help_lines"] | {tongue: typed}

    def text(self, field: str) -> None:
        self.values[field] = st.text_input(say(field), self._saved[field], key=self._key(field))

    def lines(self, field: str) -> None:
        typed = st.text_area(
            say(field), "\n".join(self._saved[field]), height=240, key=self._key(field)
        )
        self.values[field] = [line for line in typed.splitlines() if line.strip()]

    def table(self, field: str) -> None:
        self.values[field] = st.data_editor(
            self._saved[field], num_rows="dynamic", key=self._key(field)
        )

    def _held(self, field: str, value: float | None) -> str:
        """A number box can be emptied only if its default is empty, so its value comes by key."""
        st.session_state.setdefault(self._key(field), value)
        return self._key(field)


def show() -> None:
    saved = api().policy()
    form = _Form(saved)
    st.caption(say("policy_version", version=saved.version))
    with st.form("policy", enter_to_submit=False):
        sections = {
            "thresholds": _thresholds,
            "checks": _checks,
            "word_lists": _word_lists,
            "rules": _rules,
            "queue": _queue,
            "guarantees": _guarantees,
        }
        for tab, draw in zip(st.tabs(list(map(say, sections))), sections.values(), strict=True):
            with tab:
                draw(form, *st.columns(2, gap="large"))
        with st.container(horizontal=True):
            previewing = st.form_submit_button(say("preview"), icon=":material/visibility:")
            saving = st.form_submit_button(say("save"), type="primary")
    try:
        edited = Policy(**form.values)
    except ValidationError as error:
        plain.alert("\n".join(" ".join([*map(str, f["loc"]), f["msg"]]) for f in error.errors()))
        return
    if saving:
        plain.leave_message(say("policy_saved", version=api().change_policy(edited).version))
        st.rerun()
    if previewing:
        _show_preview(api().preview_policy(edited), edited)
    if versions := api().policy_versions():
        with st.expander(say("earlier_versions")):
            plain.write(
                "\n".join(f"{v.version} · {v.at:%Y-%m-%d %H:%M} UTC · {v.by}" for v in versions),
                "quiet",
            )


def _thresholds(form: _Form, left: Any, right: Any) -> None:
    with left:
        form.share("borderline_from")
        form.share("toxic_from")
        form.share("hold_from")
        form.share_or_never("reject_from")
        st.caption(say("score_meaning"))
    with right:
        form.share("threat_from")
        form.share("self_harm_from")
        form.share("spam_from")


def _checks(form: _Form, *columns: Any) -> None:
    for name, column in zip(Checks.model_fields, cycle(columns)):
        with column:
            form.check(name)
    st.caption(say("checks_help"))
    for tongue, column in zip(HelpLines.model_fields, st.columns(2, gap="large"), strict=True):
        with column:
            form.help_lines(tongue)
    st.caption(say("help_lines_help"))


def _word_lists(form: _Form, left: Any, right: Any) -> None:
    with left:
        form.lines("block")
    with right:
        form.lines("allow")
    st.caption(say("lists_help"))
    faulty = (entry for entry in (*form.values["block"], *form.values["allow"]) if fault(entry))
    if shown := list(islice(faulty, 10)):
        plain.alert(say("faulty_entries", entries=", ".join(shown)), "warning")


def _rules(form: _Form, _left: Any, _right: Any) -> None:
    form.table("rules")
    st.caption(say("rules_help"))
    form.text("appeal_address")


def _queue(form: _Form, left: Any, right: Any) -> None:
    with left:
        form.count("capacity")
        form.share("review_share", step=0.005)
        form.share("reserved_share")
        form.choice("rank_by")
        form.count("votes_needed")
    with right:
        form.count("wait_hours")
        form.choice("fallback", "action_")
        form.count("reports_needed")
        form.share("report_normal_below")


def _guarantees(form: _Form, left: Any, right: Any) -> None:
    with left:
        form.choice("sets")
        form.share("miss_rate", 0.01, 0.5)
        form.share("audit_share", most=0.05, step=0.001)
    with right:
        form.choice("intervals")
        form.share_or_never("ambiguity")
        form.choice("uncertainty")


def _show_preview(preview: Preview, policy: Policy) -> None:
    if not preview.comments:
        st.info(say("preview_empty"))
        return
    st.subheader(say("preview_title", count=preview.comments), anchor=False)
    for column, action in zip(st.columns(3), get_args(Action), strict=True):
        before, after = preview.before.get(action, 0), preview.after.get(action, 0)
        column.metric(
            say(f"action_{action}"), after, after - before or None, delta_color="off", border=True
        )
    st.table(
        [
            {
                say("sets"): say(f"option_{load.method}") + " ✓" * (load.method == policy.sets),
                say("queued_a_day"): f"{load.queued_a_day:.0f}",
                say("overflow_a_day"): f"{load.overflow_a_day:.0f}",
                say("achieved"): "–" if load.achieved is None else f"{load.achieved:.0%}",
            }
            for load in preview.loads
        ]
    )
    plain.write(
        say("promised", share=f"{1 - policy.miss_rate:.0%}", name=preview.calibration), "quiet"
    )
    for change in preview.changes:
        move = f"{say(f'action_{change.before}')} → {say(f'action_{change.after}')}"
        st.html(
            plain.chips([move]) + plain.tag(change.text[:300], f"prose {plain.blurred()}", "span")
        )
