"""Upload a file, follow its job, and take the results."""

from functools import partial

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import plain
from werdykt.dashboard.session import api, is_admin, say
from werdykt.dashboard.views import importing
from werdykt.records import Job


def show() -> None:
    if is_admin():
        analysis, past = st.tabs([say("analyse_a_file"), say("import_the_past")])
        with analysis:
            _show_form()
        with past:
            importing.show_form()
    else:
        _show_form()
    running = any(job.state == "running" for job in api().jobs())
    st.fragment(_show_jobs, run_every=2 if running else None)(running)


def _show_form() -> None:
    with st.form("upload"):
        st.caption(say("upload_help"))
        file = st.file_uploader(say("file_to_analyse"))
        column = st.text_input(say("column"), placeholder=say("column_hint"))
        if st.form_submit_button(say("start_job"), type="primary") and file:
            try:
                with st.spinner(say("working")):
                    api().start_job(file, file.name, column or None)
            except RefusedError as error:
                plain.alert(str(error))


@plain.reporting_failures()
def _show_jobs(was_running: bool) -> None:
    jobs = api().jobs()
    if was_running and not any(job.state == "running" for job in jobs):
        st.rerun()  # to stop polling
    for job in jobs:
        with st.container(border=True):
            plain.write(f"{job.name} · {job.created_at:%Y-%m-%d %H:%M} UTC")
            column = None if job.imported else job.column  # an import keeps no sample
            importing.show_reading(column, job.sample, job.skipped)
            st.progress(
                job.done / job.total,
                say(
                    "job_progress",
                    state=say(f"job_{job.state}"),
                    done=job.done,
                    total=job.total,
                    failed=job.failed,
                ),
            )
            if job.imported:
                importing.show_summary(job.imported)
            if job.error:
                plain.alert(job.error.message)
            with st.container(horizontal=True):
                _show_actions(job)


def _show_actions(job: Job) -> None:
    if job.state == "running":
        st.button(
            say("cancel"), key=f"cancel_{job.id}", on_click=plain.calling(api().cancel_job, job.id)
        )
    elif job.state != "loading":
        for form in () if job.imported else ("xlsx", "csv", "jsonl"):
            results = partial(api().job_results, job.id, form)
            st.download_button(
                form.upper(),
                results,
                f"werdykt-{job.id[-6:]}.{form}",
                key=f"{form}_{job.id}",
                icon=":material/download:",
                on_click="ignore",
            )
        st.button(
            say("dismiss" if job.imported else "delete"),
            key=f"delete_{job.id}",
            type="tertiary",
            on_click=plain.calling(api().delete_job, job.id),
        )
