"""The site's policy: editing it, trying a change on recent comments, and its versions."""

from dataclasses import dataclass

import streamlit as st

from werdykt.dashboard import actions, address, cards, plain
from werdykt.dashboard.session import api, named, of_browser, of_visit, say
from werdykt.dashboard.views.policy import preview, versions
from werdykt.dashboard.views.policy.draft import Draft, Values, differences, flat
from werdykt.dashboard.views.policy.sections import SECTIONS, Fields
from werdykt.records import Preview


@dataclass
class _Tried:
    values: Values | None = None
    outcome: Preview | None = None


def show() -> None:
    draft = of_browser(Draft)
    draft.follow(saved := api().policy())
    st.caption(say("policy_version", version=saved.version))
    section = address.switch("section", say("policy"), named("", [*SECTIONS, "versions"]))
    if section == "versions":
        versions.show(saved)
        return
    with st.container(border=True):
        SECTIONS[section](Fields(draft))
    with st.container(horizontal=True):
        actions.button(say("preview"), _preview, icon=":material/visibility:")
        actions.button(say("save"), _save, saved.version, type="primary")
        if draft.edits:
            actions.confirmed(say("discard"), say("discard_edits"), draft.discard, type="tertiary")
    _show_draft(draft)
    if (tried := of_visit(_Tried)).outcome and tried.values == draft.values:
        preview.show(tried.outcome, draft.policy())


def _show_draft(draft: Draft) -> None:
    header = say("setting"), say("in_force"), say("your_change")
    for fault in draft.faults():
        plain.alert(fault)
    if draft.edits:
        rows = differences(flat(draft.base), draft.values)
        plain.table(say("unsaved"), header, rows, kind="words")
    if draft.edits and draft.overtaken:
        by = cards.person(api().policy_versions()[0].by)
        plain.alert(say("overtaken", name=by, version=draft.base.version), "warning")
        theirs = differences(flat(draft.overtaken), flat(draft.base))
        plain.table(
            say("their_changes"), (header[0], say("before"), header[1]), theirs, kind="words"
        )


def _is_sound(draft: Draft) -> bool:
    if faults := draft.faults():
        plain.leave_message("\n".join([say("mend_first"), *faults]), "alert")
    return not faults


def _preview() -> None:
    if _is_sound(draft := of_browser(Draft)):
        tried = of_visit(_Tried)
        tried.outcome, tried.values = api().preview_policy(draft.policy()), draft.values


def _save(version_shown: int) -> None:
    if not (draft := of_browser(Draft)).edits:
        plain.leave_message(say("nothing_to_save"), "warning")
    elif _is_sound(draft):
        saved = api().change_policy(draft.policy().but(version=version_shown))
        draft.discard()
        plain.leave_message(say("policy_saved", version=saved.version))
