"""The Files page's part for admins: importing past decisions, and what came of it."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import plain
from werdykt.dashboard.session import api, number, phrases, say, several_sites
from werdykt.records import Hindsight, Import, ImportPreview, Threshold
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
        with st.container(horizontal=True):
            checking = st.form_submit_button(say("preview_import"), type="primary")
            starting = st.form_submit_button(say("start_import"))
    if not (checking or starting):
        return
    if not file:
        plain.alert(say("choose_a_file"), "warning")
        return
    statuses = list(filter(str.strip, told.split(",")))
    how: dict[str, Any] = {"column": column, "status_column": status_column, "statuses": statuses}
    try:
        with st.spinner(say("working")):
            if starting:
                api().start_import(file, file.name, site=site, **how)
            else:
                _show_preview(api().preview_import(file, file.name, **how))
    except RefusedError as error:
        plain.alert(str(error))


def show_reading(column: str | None, sample: str | None, skipped: Mapping[str, int]) -> None:
    """So that a person can see whether their file was understood."""
    if column:
        plain.write(say("column_read", column=column, sample=sample or "–"), "quiet")
    if skipped:
        left_out = (f"{what} ({count})" for what, count in skipped.items())
        plain.write(f"{say('left_out')}: {'; '.join(left_out)}", "quiet")


def show_summary(done: Import) -> None:
    statuses, past = st.columns(2, gap="large")
    with statuses:
        counts = say("import_counts", site=done.site, added=done.added, known=done.known)
        _show_statuses(done, counts)
    if done.hindsight and done.hindsight.actions:
        with past:
            _show_hindsight(done.hindsight)


def _show_preview(preview: ImportPreview) -> None:
    with st.container(border=True):
        show_reading(preview.column, preview.sample, preview.skipped)
        _show_statuses(preview.plan, say("nothing_imported_yet"))


def _show_statuses(plan: Import, note: str) -> None:
    rows = (
        (each.status or "–", str(each.rows), say(f"status_means_{each.meaning or 'unknown'}"))
        for each in plan.statuses
    )
    header = plan.status_column, say("comments"), say("status_read_as")
    plain.table(say("statuses_read"), header, rows, note)
    columns = {"ref": plan.ref_column, "author": plan.author_column, "date": plan.date_column}
    found = {what: column or "–" for what, column in columns.items()}
    plain.write(say("origins_read", **found, undated=plan.undated), "quiet")
    if plan.differing:
        plain.alert(say("import_differs", count=plan.differing, site=plan.site), "warning")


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
