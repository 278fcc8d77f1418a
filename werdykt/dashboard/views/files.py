"""Upload a file, follow its job, and take the results."""

import re
from functools import partial
from pathlib import PurePath

import streamlit as st

from werdykt.dashboard import actions, address, plain
from werdykt.dashboard.session import api, is_admin, of_visit, say, tongue
from werdykt.dashboard.uploads import Upload, show_reading
from werdykt.dashboard.views import importing
from werdykt.records import Job

_AT_WORK = ("loading", "running")


class _ToAnalyse(Upload):
    pass


def show() -> None:
    tasks = {"analyse": say("analyse_a_file"), "import": say("import_the_past")}
    if is_admin() and address.switch("task", say("files"), tasks) == "import":
        importing.show_form()
    else:
        _show_form()
    at_work = any(job.state in _AT_WORK for job in api().jobs())
    actions.refreshing(partial(_show_jobs, at_work), 2 if at_work else None)


def _show_form() -> None:
    upload = of_visit(_ToAnalyse)
    with st.container(border=True):
        st.caption(say("upload_help"))
        upload.ask_for_file(say("file_to_analyse"))
        upload.ask("column", say("column"), say("column_hint"))
        if preview := upload.previewed(api().preview_job):
            show_reading(preview.column, preview.sample, preview.skipped)
            plain.write(say("rows_found", count=preview.rows), "quiet")
            actions.button(say("start_job"), _start, upload.name, type="primary")


def _start(_shown: str) -> None:
    of_visit(_ToAnalyse).send(api().start_job)


def _show_jobs(was_at_work: bool) -> None:
    jobs = api().jobs()
    if was_at_work and not any(job.state in _AT_WORK for job in jobs):
        st.rerun()  # to stop polling
    for job in jobs:
        with st.container(border=True):
            plain.write(f"{job.name} · {job.created_at:%Y-%m-%d %H:%M} UTC")
            column = None if job.imported else job.column  # an import keeps no sample
            show_reading(column, job.sample, job.skipped)
            counts = {"done": job.done, "total": job.total, "failed": job.failed}
            progress = say("job_progress", state=say(f"job_{job.state}"), **counts)
            st.progress(job.done / (job.total or 1), progress)
            if job.imported:
                importing.show_summary(job.imported)
            if job.error:
                plain.alert(plain.worded(job.error))
            with st.container(horizontal=True):
                _show_actions(job)


def _show_actions(job: Job) -> None:
    if job.state in _AT_WORK:
        actions.button(say("cancel"), api().cancel_job, job.id)
    elif job.imported:
        actions.button(say("dismiss"), api().delete_job, job.id, type="tertiary")
    else:
        stem = re.sub(r"[^\w .-]", "_", PurePath(job.name.removesuffix(".gz")).stem)
        for form in ("xlsx", "csv", "jsonl") if job.done else ():
            st.download_button(
                form.upper(),
                partial(api().job_results, job.id, form, explain_in=tongue()),
                f"{stem}-werdykt.{form}",
                key=f"{form}_{job.id}",
                icon=":material/download:",
                on_click="ignore",
            )
        question = say("delete_job", name=job.name)
        actions.confirmed(say("delete"), question, api().delete_job, job.id, type="tertiary")
