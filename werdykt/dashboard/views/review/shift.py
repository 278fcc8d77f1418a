"""What a moderator has skipped and last done, and how the queue stands. Both views share it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import streamlit as st
from cachetools import TTLCache

from werdykt.dashboard import actions, plain
from werdykt.dashboard.session import api, caller, is_admin, of_browser, say
from werdykt.records import LOCAL, Choice, QueueState, StoredVerdict

_MOST_SKIPPED, _SKIPPED_FOR = 100, 1800  # seconds


@dataclass
class Shift:
    skipped: TTLCache[str, None] = field(
        default_factory=lambda: TTLCache(_MOST_SKIPPED, _SKIPPED_FOR)
    )
    overtime: bool = False
    choice: Choice | None = None
    last: dict[str, int | None] = field(default_factory=dict)
    """The last vote's cases, each with its decision, or with None if it still waits."""


def remember(choice: Choice, voted: Sequence[StoredVerdict]) -> None:
    if voted:
        shift = of_browser(Shift)
        shift.choice = choice
        shift.last = {v.verdict_id: None if v.needs_review else v.decision_id for v in voted}
        for verdict_id in shift.last:
            shift.skipped.pop(verdict_id, None)
        if choice == "unsure" and caller().name == LOCAL:  # there is nobody else to offer it to
            shift.skipped.update(dict.fromkeys(shift.last))


def undo() -> list[str]:
    """Take back the last vote, and say on which cases. One refusal does not stop the others."""
    shift, undone = of_browser(Shift), []
    for verdict_id, decision_id in list(shift.last.items()):
        with plain.reporting_failures():
            if decision_id is None:
                api().withdraw_vote(verdict_id)
            else:
                api().undo(verdict_id, decision_id=decision_id)
            undone.append(verdict_id)
            del shift.last[verdict_id]
    if undone:
        plain.leave_message(say("undone_count", count=len(undone)))
    return undone


def show_status(state: QueueState) -> None:
    shift = of_browser(Shift)
    facts = [say("queue_status", waiting=state.waiting, decided=state.decided_today)]
    if state.overflow:
        facts.append(say("beyond_capacity", count=state.overflow))
    if shift.skipped:
        facts.append(say("skipped_count", count=len(shift.skipped)))
    if shift.last:
        outcome = "pending" if None in shift.last.values() else shift.choice
        facts.append(say(f"last_{outcome}", count=len(shift.last)))
    status = plain.tag(" · ".join(facts), "quiet status")
    if state.expired_unread and is_admin():
        status += plain.note(say("expired_warning", count=state.expired_unread), "warning")
    st.html(status)


def show_empty(state: QueueState) -> None:
    shift = of_browser(Shift)
    if state.overflow and not shift.overtime:
        st.info(say("capacity_reached", overflow=state.overflow))
        actions.button(say("go_on"), _go_on)
    elif not state.waiting:
        st.success(say("queue_empty"), icon=":material/done_all:")
    else:
        st.info(say("only_skipped" if shift.skipped else "queue_taken"))


def _go_on() -> None:
    of_browser(Shift).overtime = True
