"""The Files page's part for admins: importing past decisions, and what came of it."""

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import plain
from werdykt.dashboard.session import api, number, phrases, say, several_sites
from werdykt.records import Hindsight, Import, Threshold
from werdykt.verdict import Action

_ACTIONS: tuple[Action, ...] = ("publish", "hold", "reject")


def show_form() -> None:
    with st.form("import"):
        st.caption(say("import_help"))
        file = st.file_uploader(say("file_to_import"))
        site = st.selectbox(say("site_filter"), sites) if (sites := several_sites()) else None
        left, middle, right = st.columns(3)
        column = left.text_input(say("column"), placeholder=say("if_unusual"), key="import_column")
        status_column = middle.text_input(say("status_column"), placeholder=say("if_unusual"))
        told = right.text_input(say("status_meanings"), placeholder="1=publish, 2=reject, 3=spam")
        if st.form_submit_button(say("start_import"), type="primary") and file:
            statuses = filter(str.strip, told.split(","))
            try:
                with st.spinner(say("working")):
                    api().start_import(
                        file,
                        file.name,
                        site=site,
                        column=column,
                        status_column=status_column,
                        statuses=statuses,
                    )
            except RefusedError as error:
                plain.alert(str(error))


def show_summary(done: Import) -> None:
    statuses, past = st.columns(2, gap="large")
    with statuses:
        rows = (
            (each.status or "–", str(each.rows), say(f"status_means_{each.meaning or 'unknown'}"))
            for each in done.statuses
        )
        header = done.status_column, say("comments"), say("status_read_as")
        counts = say("import_counts", site=done.site, added=done.added, known=done.known)
        plain.table(say("statuses_read"), header, rows, counts)
    if done.hindsight and done.hindsight.actions:
        with past:
            _show_hindsight(done.hindsight)


def _show_hindsight(found: Hindsight) -> None:
    rows = [
        [say(f"status_means_{decided}")]
        + [_percent(counts.get(action, 0) / sum(counts.values())) for action in _ACTIONS]
        for decided, counts in found.actions.items()
    ]
    header = [say("people_decided"), *(say(f"action_{action}") for action in _ACTIONS)]
    if not (found.present and found.suggested):
        advice = say("too_few_for_threshold")
    elif found.present == found.suggested:
        advice = say("threshold_suits", present=_described(found.present))
    else:
        present, suggested = _described(found.present), _described(found.suggested)
        advice = say("threshold_suggested", present=present, suggested=suggested)
    plain.table(say("hindsight"), header, rows, advice)


def _described(threshold: Threshold) -> str:
    return say(
        "threshold_does",
        hold_from=number(threshold.hold_from),
        caught=_percent(threshold.caught),
        wrongly_held=_percent(threshold.wrongly_held),
    )


def _percent(share: float) -> str:
    return f"{phrases().number(100 * share, 1)}%"
