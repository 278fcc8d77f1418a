"""How good the screen is on labelled comments: starting an evaluation, and finding it again."""

from functools import partial
from typing import Any

import streamlit as st
from pydantic import ValidationError
from streamlit.runtime.uploaded_file_manager import UploadedFile

from werdykt.dashboard import actions, address, cards, plain
from werdykt.dashboard.session import api, caller, count, is_admin, say, tongue
from werdykt.dashboard.views.evaluation_report import show_report
from werdykt.errors import WerdyktError
from werdykt.evalset.report import Report, Site
from werdykt.evalset.views.page import file_name
from werdykt.records import Evaluation

_MEGABYTES = 10


def show() -> None:
    if run_id := address.get("run"):
        address.link(say("all_evaluations"), "evaluation", ":material/arrow_back:")
        _show_run(api().evaluation(run_id))
        return
    plain.write(say("about_evaluation"))
    sources = {
        "file": (say("evaluate_own_file"), _offer_own_file),
        "set": (say("evaluate_named_set"), _offer_named_sets),
        "saved": (say("open_saved_report"), _open_saved_report),
    }
    labels = {name: label for name, (label, _) in sources.items()}
    sources[address.switch("source", say("evaluation_source"), labels)][1]()
    if runs := api().evaluations():
        st.header(say("earlier_evaluations"), anchor=False)
        actions.refreshing(_list_runs, 2 if any(r.state == "running" for r in runs) else None)


def _offer_own_file() -> None:
    with actions.form("evaluate a file") as form:
        st.file_uploader(say("labelled_file"), key=form.field("file"), max_upload_size=_MEGABYTES)
        plain.write(say("about_labelled_file"), "quiet")
        with st.expander(say("unusual_labelled_file")):
            st.text_input(say("evaluated_column"), key=form.field("column"))
            st.text_input(say("label_column"), key=form.field("label_column"))
            st.text_area(say("toxic_values"), key=form.field("toxic_values"), height=68)
        _ask_for_prevalence(form)
        form.submit(say("evaluate"), _evaluate_file, type="primary")


def _offer_named_sets() -> None:
    with actions.form("evaluate a set") as form:
        sets = {name: f"{name} · {say(f'data_set_{name}')}" for name in api().data_sets()}
        form.choice("name", say("data_set"), sets)
        _ask_for_prevalence(form)
        form.submit(say("evaluate"), _start, type="primary")


def _ask_for_prevalence(form: actions.Form) -> None:
    usual = round(100 * Site().prevalence)
    st.slider(say("site_prevalence"), 1, 50, usual, format="%d%%", key=form.field("percent"))


def _evaluate_file(file: UploadedFile | None, toxic_values: str, **choices: Any) -> None:
    if file is None:
        raise WerdyktError("Choose a file.").because("no_labelled_file")
    values = [line.strip() for line in toxic_values.splitlines() if line.strip()]
    file.seek(0)
    _start(file.name, file=file, toxic_value=values, **choices)


def _start(name: str, percent: int, **choices: Any) -> None:
    address.put("run", api().start_evaluation(name, prevalence=percent / 100, **choices).id)


def _open_saved_report() -> None:
    if not (file := st.file_uploader(say("saved_report"), key="saved_report")):
        return
    try:
        report = Report.model_validate_json(file.getvalue())
    except ValidationError:
        plain.alert(say("not_a_report"))
    else:
        st.html(plain.tag(report.dataset, "prose", "h2"))
        show_report(report)


def _list_runs() -> None:
    for run in api().evaluations():
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.html(plain.tag(run.name, "prose table-title") + _facts(run))
            address.link(say("open_evaluation"), "evaluation", ":material/description:", run=run.id)


def _show_run(run: Evaluation) -> None:
    st.html(plain.tag(run.name, "prose", "h2"))
    if run.state == "running":
        actions.refreshing(partial(_follow, run.id), 1)
        return
    st.html(_facts(run))
    report = None
    if run.state != "done":
        plain.alert(say(f"evaluation_{run.state}_means"), "warning")
    with st.container(horizontal=True):
        if run.state == "done":
            report = Report.model_validate_json(api().evaluation_report(run.id))
            _offer_downloads(run, report)
        if _may_end(run):
            question = say("delete_evaluation", name=run.name)
            actions.confirmed(say("delete"), question, _delete, run.id, icon=":material/delete:")
    if report:
        show_report(report)


def _follow(run_id: str) -> None:
    if (run := api().evaluation(run_id)).state != "running":
        st.rerun()
    st.html(_facts(run))
    st.progress(run.done / run.total)
    plain.write(say("evaluation_goes_on"), "quiet")
    if _may_end(run):
        actions.button(say("cancel"), api().cancel_evaluation, run.id)


def _offer_downloads(run: Evaluation, report: Report) -> None:
    for form in ("html", "json"):
        st.download_button(
            say(f"report_as_{form}"),
            partial(api().evaluation_report, run.id, form, tongue()),
            file_name(report, form),
            on_click="ignore",
            icon=":material/download:",
        )


def _facts(run: Evaluation) -> str:
    stage = "measuring" if run.state == "running" and run.done == run.total else run.state
    done, total = count(run.done), count(run.total)
    state = say(f"evaluation_{stage}", done=done, total=total)
    return plain.chips([state, f"{run.created_at:%Y-%m-%d %H:%M} UTC", cards.person(run.owner)])


def _may_end(run: Evaluation) -> bool:
    return is_admin() or run.owner == caller().name


def _delete(run_id: str) -> None:
    api().delete_evaluation(run_id)
    st.query_params.clear()
    plain.leave_message(say("evaluation_deleted"))
