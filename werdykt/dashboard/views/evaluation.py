"""How good the screen is on a labelled set, or a report that `werdykt eval --json` wrote."""

from itertools import chain

import streamlit as st
from pydantic import ValidationError

from werdykt.dashboard import cards, plain
from werdykt.dashboard.session import api, number, say
from werdykt.evalset.charts import charts
from werdykt.evalset.report import Report
from werdykt.evalset.sources.catalogue import NAMES
from werdykt.evalset.views import wording
from werdykt.evalset.views.tables import tables


def show() -> None:
    run, load = st.columns(2, gap="large")
    with run:
        name = st.selectbox(say("data_set"), NAMES)
        if st.button(say("evaluate"), type="primary"):
            with st.spinner(say("working")):
                st.session_state.report = Report.model_validate_json(api().evaluate(name))
    load.file_uploader(say("open_report"), "json", key="report_file", on_change=_open_report)
    if report := st.session_state.get("report"):
        _show_report(report)
    else:
        st.info(say("evaluation_empty"), icon=":material/fact_check:")


def _open_report() -> None:
    if file := st.session_state.report_file:
        try:
            st.session_state.report = Report.model_validate_json(file.getvalue())
        except ValidationError:
            plain.leave_message(say("not_a_report"), "alert")


def _show_report(report: Report) -> None:
    plain.write(
        " · ".join(filter(None, [report.dataset, wording.models(report), report.note])), "quiet"
    )
    for warning in wording.warnings(report):
        plain.alert(warning, "warning")
    plain.write("\n".join(wording.findings(report)))
    drawn, figures, browser = st.tabs([say("charts"), say("figures"), say("comments")])
    with drawn:
        columns = st.columns(2, gap="large")
        for place, (title, chart) in enumerate(charts(report).items()):
            columns[place % 2].altair_chart(
                chart.properties(title=title), width="stretch", height=340
            )
    with figures:
        for table in chain.from_iterable(tables(report).values()):
            plain.table(table.title, table.header, table.rows, table.note)
    with browser:
        shelves = {
            name: f"{say(f'shelf_{name}')} ({shelf.total})" for name, shelf in report.browser
        }
        chosen = st.radio(
            say("comments"),
            shelves,
            format_func=shelves.__getitem__,
            horizontal=True,
            label_visibility="collapsed",
        )
        for case in getattr(report.browser, chosen).shown:
            with st.container(border=True):
                truth = say(
                    "labelled_as", label=say("label_toxic" if case.toxic else "label_non-toxic")
                )
                facts = plain.chips([say("score_is", score=number(case.score)), truth])
                st.html(cards.badge(case.label) + facts + plain.highlighted(case.text, case.spans))
