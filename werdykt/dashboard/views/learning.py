"""Site models, their gains, drift, and the calibration in force."""

from contextlib import ExitStack

import streamlit as st

from werdykt.dashboard import actions, charts, plain
from werdykt.dashboard.charts import Days, Figures
from werdykt.dashboard.session import api, count, number, percent, say
from werdykt.records import ModelVersion

_COLUMNS = ("version", "outcome", "f1_held_back", "guard_set", "decisions")
_DRIFT_DAYS = 91


def show() -> None:
    charts.use_styles()
    versions = api().models()
    active = _in_force(versions)
    plain.write(say("model_in_force", version=active) if active else say("no_model_in_force"))
    with st.container(horizontal=True):
        actions.button(say("learn"), _learn, type="primary", icon=":material/school:")
        if active:
            question = say("roll_back_question", version=active)
            actions.confirmed(
                say("roll_back"), question, _roll_back, active, icon=":material/undo:"
            )
        st.download_button(
            say("hard_cases"),
            api().hard_cases,
            "hard-cases.jsonl",
            icon=":material/download:",
            on_click="ignore",
        )
    if versions:
        header, remark = [*map(say, _COLUMNS), "UTC"], say("learned_versions_help")
        plain.table(say("learned_versions"), header, map(_row, versions), remark)
    else:
        plain.write(say("no_models"), "quiet")
    drift, calibration = st.columns([3, 2], gap="medium")
    with drift:
        _show_drift()
    with calibration:
        _show_calibration()


def _in_force(versions: list[ModelVersion]) -> int | None:
    return next((model.version for model in versions if model.active), None)


def _learn() -> None:
    with ExitStack() as waiting:
        try:
            waiting.enter_context(st.spinner(say("learning_now")))
        finally:  # a second press ends this run at the spinner, and must not cancel the first
            model = api().learn()
            outcome = f"{say('version')} {model.version}: {say(model.outcome)}."
            plain.leave_message(outcome, "success" if model.active else "warning")


def _roll_back(version: int) -> None:
    if _in_force(api().models()) == version:
        api().roll_back()
        plain.leave_message(say("rolled_back", version=version))
    else:
        plain.leave_message(say("roll_back_outdated", version=version), "warning")


def _recalibrate() -> None:
    api().recalibrate()
    plain.leave_message(say("recalibrated"))


def _row(model: ModelVersion) -> list[str]:
    def gain(figure: str) -> str:
        ends = (model.figures.get(f"{figure}_{when}") for when in ("before", "after"))
        return "\xa0→\xa0".join(map(number, ends))

    present = "learned_in_force" if model.active else "learned_out_of_force"
    return [
        str(model.version),
        say(present if model.outcome == "promoted" else model.outcome),
        gain("f1"),
        gain("guard"),
        count(model.figures["decisions"]),
        f"{charts.day_and_month(model.at.date())} {model.at:%Y, %H:%M}".replace(" ", "\xa0"),
    ]


def _show_drift() -> None:
    st.header(say("drift"), anchor=False)
    figures, days = Figures.of(api().trends(_DRIFT_DAYS).tallies), Days.latest(_DRIFT_DAYS)
    if not figures.sum("comments", days):
        plain.write(say("trends_empty"), "quiet")
        return
    plain.write(say("drift_help"), "quiet")
    lines = {("score", "comments"): "mean_score", ("corrected", "moderated"): "trends_corrected"}
    charts.shares(figures, days, {pair: say(name) for pair, name in lines.items()})


def _show_calibration() -> None:
    st.header(say("calibration"), anchor=False)
    state = api().calibration()
    plain.write(say("own_calibration" if state.base_rates else "shipped_calibration"))
    for code in ("pl", "en"):
        audit = {"count": state.audited.get(code, 0), "rate": percent(state.base_rates.get(code))}
        plain.write(say("audit_status", language=say(f"language_{code}"), **audit), "quiet")
    actions.button(say("recalibrate"), _recalibrate)
