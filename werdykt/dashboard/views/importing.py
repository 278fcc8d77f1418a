"""The Files page's part for admins: importing past decisions, and what came of it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from werdykt.dashboard import actions, plain
from werdykt.dashboard.session import api, number, of_visit, percent, say, several_sites
from werdykt.dashboard.uploads import Upload, show_reading
from werdykt.records import Hindsight, Import, Threshold
from werdykt.verdict import Action

_ACTIONS: tuple[Action, ...] = ("publish", "hold", "reject")


class _ToImport(Upload):
    site: str | None = None


def show_form() -> None:
    upload = of_visit(_ToImport)
    with st.container(border=True):
        st.caption(say("import_help"))
        upload.ask_for_file(say("file_to_import"))
        if sites := {site: site for site in several_sites()}:
            upload.site = upload.site or next(iter(sites))
            changed = partial(setattr, upload, "site")
            actions.choice("import site", say("site_filter"), sites, upload.site, changed)
        hints = {
            "column": say("if_unusual"),
            "status_column": say("if_unusual"),
            "status_meanings": "1=publish, 2=reject, 3=spam",
        }
        for (choice, hint), column in zip(hints.items(), st.columns(3), strict=True):
            with column:
                upload.ask(choice, say(choice), hint)
        if preview := upload.previewed(partial(_with_meanings, api().preview_import)):
            show_reading(preview.column, preview.sample, preview.skipped)
            _show_statuses(preview.plan, say("nothing_imported_yet"))
            actions.button(say("start_import"), _start, upload.name, type="primary")


def _start(_shown: str) -> None:
    upload = of_visit(_ToImport)
    upload.send(partial(_with_meanings, api().start_import, site=upload.site))


def _with_meanings(
    request: Callable[..., Any], *file: Any, status_meanings: str = "", **choices: str | None
) -> Any:
    return request(*file, statuses=list(filter(str.strip, status_meanings.split(","))), **choices)


def show_summary(done: Import) -> None:
    statuses, past = st.columns(2, gap="large")
    with statuses:
        counts = say("import_counts", site=done.site, added=done.added, known=done.known)
        _show_statuses(done, counts)
    if done.hindsight and done.hindsight.actions:
        with past:
            _show_hindsight(done.hindsight)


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
        plain.alert(say("import_differs", count=plan.differing), "warning")


def _show_hindsight(found: Hindsight) -> None:
    rows = [
        [say(f"status_means_{decided}")]
        + [percent(counts.get(action, 0) / sum(counts.values())) for action in _ACTIONS]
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
        caught=percent(threshold.caught),
        wrongly_held=percent(threshold.wrongly_held),
    )
