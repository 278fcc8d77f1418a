"""Site models, their gains, drift, and the calibration in force."""

import streamlit as st

from werdykt.dashboard import charts, plain
from werdykt.dashboard.session import api, number, say
from werdykt.records import ModelVersion


def show() -> None:
    versions = api().models()
    active = next((model for model in versions if model.active), None)
    st.write(say("model_in_force", version=active.version) if active else say("no_model_in_force"))
    with st.container(horizontal=True):
        if st.button(say("learn"), type="primary", icon=":material/school:"):
            with st.spinner(say("learning_now")):
                _learn()
            st.rerun()
        st.button(
            say("roll_back"),
            icon=":material/undo:",
            disabled=not active,
            on_click=plain.calling(api().roll_back),
        )
        st.download_button(
            say("hard_cases"),
            api().hard_cases,
            "hard-cases.jsonl",
            icon=":material/download:",
            on_click="ignore",
        )
    if versions:
        st.table(list(map(_row, versions)))
    else:
        st.info(say("no_models"), icon=":material/lightbulb:")
    drift, calibration = st.columns([3, 2], gap="large")
    with drift:
        _show_drift()
    with calibration:
        _show_calibration()


@plain.reporting_failures()
def _learn() -> None:
    model = api().learn()
    plain.leave_message(
        f"{say('version')} {model.version}: {say(model.outcome)}.",
        "success" if model.active else "warning",
    )


def _row(model: ModelVersion) -> dict[str, str]:
    def gain(figure: str) -> str:
        return " → ".join(
            number(model.figures.get(f"{figure}_{when}")) for when in ("before", "after")
        )

    return {
        say("version"): f"{model.version}{' ✓' * model.active}",
        "UTC": f"{model.at:%Y-%m-%d %H:%M}",
        say("decisions"): f"{model.figures['decisions']:.0f}",
        say("f1_held_back"): gain("f1"),
        say("guard_set"): gain("guard"),
        say("outcome"): say(model.outcome),
    }


def _show_drift() -> None:
    st.subheader(say("drift"), anchor=False)
    st.caption(say("drift_help"))
    days = charts.by_day(api().trends(90).tallies)
    scores = {day: c["score"] / total for day, c in days.items() if (total := charts.comments(c))}
    overturned = {day: c["overturned"] / c["decided"] for day, c in days.items() if c["decided"]}
    if scores:
        charts.lines({say("mean_score"): scores, say("overturned"): overturned}, ".0%")


def _show_calibration() -> None:
    st.subheader(say("calibration"), anchor=False)
    state = api().calibration()
    plain.write(state.name if state.base_rates else say("shipped_calibration"))
    for code in ("pl", "en"):
        rate = state.base_rates.get(code)
        plain.write(
            say(
                "audit_status",
                language=say(f"language_{code}"),
                count=state.audited.get(code, 0),
                rate="–" if rate is None else f"{rate:.1%}",
            ),
            "quiet",
        )
    st.button(say("recalibrate"), on_click=plain.calling(api().recalibrate))
