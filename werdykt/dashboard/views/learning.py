"""What has been learned, teaching it more, drift, and the calibration in force."""

from dataclasses import dataclass

import streamlit as st

from werdykt.dashboard import actions, charts, plain
from werdykt.dashboard.charts import Days, Figures
from werdykt.dashboard.session import api, count, number, of_visit, percent, say
from werdykt.records import MOST_FROM_JUDGE, Learning, LearningRun, ModelVersion, Teaching
from werdykt.verdict import Notice

_MISTAKES = ("wrong_holds", "misses")
_COLUMNS = ("version", "outcome", *(f"learned_{name}" for name in _MISTAKES), "decisions")
_VERSIONS_SHOWN = 20
_DRIFT_DAYS = 91


@dataclass
class _Offer:
    """What the admin has asked the cost of."""

    asked: tuple[int, str | None, bool] | None = None
    teaching: Teaching | None = None


def show() -> None:
    charts.use_styles()
    state, versions = api().learning(), api().models()
    active = next((model for model in versions if model.active), None)
    _show_in_force(active, state)
    st.header(say("learn_more"), anchor=False)
    plain.write(_material(state))
    if state.run and state.run.under_way:
        actions.refreshing(_follow, 1)
    else:
        if state.run:
            _show_end(state.run, versions)
        actions.button(say("learn"), _learn, type="primary", icon=":material/school:")
    nightly = actions.holding("nightly", state.nightly, api().learn_nightly)
    st.toggle(say("learn_nightly"), **nightly)
    _show_teacher(state)
    _show_versions(versions, state.restorable)
    drift, calibration = st.columns([3, 2], gap="medium")
    with drift:
        _show_drift()
    with calibration:
        _show_calibration()


def _show_in_force(model: ModelVersion | None, state: Learning) -> None:
    if model is None:
        plain.write(say("no_model_in_force"))
        return
    figures = model.figures
    plain.write(say("model_in_force", version=model.version, count=count(figures["decisions"])))
    if "misses_after" in figures:  # the first release counted none
        changes = {name: _change(model, name) for name in _MISTAKES}
        worse = any(figures[f"{name}_after"] > figures[f"{name}_before"] for name in _MISTAKES)
        plain.alert(say("learned_changes", **changes), "warning" if worse else "success")
        measured = "measured_by_judge" if figures["by_judge"] else "measured_by_people"
        plain.write(say(measured), "quiet")
    if "spam_mistakes_after" in figures:
        plain.write(say("learned_spam", **_before_and_after(model, "spam_mistakes")))
    if figures.get("second_reader_on_all"):
        plain.write(say("learned_slower"), "quiet")
    for kind, examples in state.examples.items():
        if examples:
            with st.expander(say(f"examples_{kind}"), expanded=kind in ("caught", "freed")):
                for example in examples:
                    plain.write(example.text, plain.blurred())
    question = say("roll_back_question", version=model.version)
    actions.confirmed(say("roll_back"), question, _roll_back, model.version, icon=":material/undo:")


def _change(model: ModelVersion, name: str) -> str:
    before, after = (round(model.figures[f"{name}_{when}"]) for when in ("before", "after"))
    way = "same" if before == after else "fewer" if after < before else "more"
    by = count(abs(after - before))
    return say(f"learned_{way}", by=by, **_before_and_after(model, name))


def _before_and_after(model: ModelVersion, name: str) -> dict[str, str]:
    return {when: count(round(model.figures[f"{name}_{when}"])) for when in ("before", "after")}


def _material(state: Learning) -> str:
    said = [say("decisions_so_far", count=count(state.decisions))]
    if state.judge_labels:
        said.append(say("labels_so_far", count=count(state.judge_labels)))
    if state.more_needed:
        said.append(say("more_needed", count=count(state.more_needed)))
    return " ".join(said)


def _follow() -> None:
    run = api().learning().run
    if run is None or not run.under_way:
        st.rerun()
    stage: str = run.state
    if stage == "asking" and run.teaching and run.teaching.batch:
        stage = "batch"
    elif stage == "learning" and run.done == run.total:
        stage = "fitting" if run.total else "waiting"
    plain.write(say(f"run_{stage}", done=count(run.done), total=count(run.total)))
    st.progress(min(1, run.done / max(1, run.total)))
    plain.write(say("learning_goes_on"), "quiet")
    actions.button(say("cancel"), api().cancel_learning)


def _show_end(run: LearningRun, versions: list[ModelVersion]) -> None:
    """Of the last run, for as long as nothing newer has been learned."""
    newest = versions[0] if versions else None
    why = _cause(run.error) if run.error else ""
    if newest and newest.version == run.version:
        ending = say(f"ended_{newest.outcome}", version=newest.version)
        if newest.outcome != "promoted" or newest.active:
            plain.alert(ending, "success" if newest.active else "warning")
        if run.unanswered:
            plain.alert(say("left_unlabelled", count=count(run.unanswered), why=why), "warning")
    elif run.state != "done" and not (newest and newest.at > run.at):
        plain.alert(say(f"run_{run.state}", why=why), "alert" if run.error else "warning")


def _cause(error: Notice) -> str:
    """The usual words for a judge's failure are about one comment's verdict."""
    if error.code.startswith("judge_"):
        return say("labels_over_cap" if error.code == "judge_over_budget" else "labels_not_given")
    return plain.worded(error)


def _show_teacher(state: Learning) -> None:
    with st.expander(say("from_judge")):
        plain.write(say("about_from_judge"))
        if state.judge:
            _offer_teaching()
        else:
            plain.write(say("refused_no_judge"), "quiet")
        if state.judge_labels:
            actions.confirmed(say("forget_labels"), say("forget_labels_question"), _forget_labels)


def _offer_teaching() -> None:
    files = {job.id: job.name for job in api().jobs() if job.state == "done" and not job.imported}
    with actions.form("ask the judge", border=False) as form:
        st.number_input(say("labels_wanted"), 10, MOST_FROM_JUDGE, 500, 100, key=form.field("many"))
        form.choice("job", say("labels_source"), {"": say("stored_comments"), **files})
        st.checkbox(say("labels_at_once"), key=form.field("at_once"))
        form.submit(say("show_cost"), _ask_the_cost, clears=False)
    offer = of_visit(_Offer)
    if offer.asked and (teaching := offer.teaching):
        plain.alert(_cost(teaching), "warning")
        actions.button(say("label_and_learn"), _learn_from_judge, *offer.asked, type="primary")


def _cost(teaching: Teaching) -> str:
    cost, left = teaching.cost_usd, teaching.left_today_usd
    price = "cost_unknown" if cost is None else "cost_about" if cost else "cost_nothing"
    said = {
        "will_label": True,
        price: True,
        "cost_resumed": teaching.resumed,
        "cost_over_cap": (cost or 0) > left,
        "cost_in_batch": teaching.batch,
    }
    facts = {"cost": number(max(cost or 0, 0.01)), "left": number(left), "judge": teaching.judge}
    return " ".join(say(key, count=count(teaching.comments), **facts) for key in said if said[key])


def _show_versions(versions: list[ModelVersion], restorable: list[int]) -> None:
    st.header(say("learned_versions"), anchor=False)
    if versions:
        header, rows = [*map(say, _COLUMNS), "UTC"], map(_row, versions[:_VERSIONS_SHOWN])
        plain.table(say("learned_attempts"), header, rows, say("learned_versions_help"))
    else:
        plain.write(say("no_models"), "quiet")
    with st.container(horizontal=True):
        if earlier := [m.version for m in versions if m.version in restorable and not m.active]:
            with st.popover(say("put_back"), icon=":material/redo:", key=f"put_back_{earlier}"):
                for version in earlier[:_VERSIONS_SHOWN]:
                    actions.button(f"{say('version')} {version}", _restore, version)
        st.download_button(
            say("hard_cases"),
            api().hard_cases,
            "hard-cases.jsonl",
            help=say("hard_cases_help"),
            icon=":material/download:",
            on_click="ignore",
        )


def _row(model: ModelVersion) -> list[str]:
    """A model that was set aside changed nothing, whatever chance made of its figures."""
    promoted = model.outcome == "promoted"
    present = "learned_in_force" if model.active else "learned_out_of_force"
    counted = promoted and "misses_after" in model.figures
    return [
        str(model.version),
        say(present if promoted else model.outcome),
        *(
            "\xa0→\xa0".join(_before_and_after(model, name).values()) if counted else "–"
            for name in _MISTAKES
        ),
        count(model.figures["decisions"]),
        f"{charts.day_and_month(model.at.date())} {model.at:%Y, %H:%M}".replace(" ", "\xa0"),
    ]


def _learn() -> None:
    api().start_learning()


def _ask_the_cost(many: int, job: str, at_once: bool) -> None:
    offer = of_visit(_Offer)
    offer.asked = None
    offer.teaching = api().teaching_cost(many, job=job or None, batch=not at_once)
    offer.asked = many, job or None, not at_once


def _learn_from_judge(many: int, job: str | None, batch: bool) -> None:
    of_visit(_Offer).asked = None
    api().start_learning(many, job=job, batch=batch)


def _forget_labels() -> None:
    api().forget_judge_labels()
    plain.leave_message(say("labels_forgotten"))


def _roll_back(version: int) -> None:
    api().roll_back(version)
    plain.leave_message(say("rolled_back", version=version))


def _restore(version: int) -> None:
    api().restore_model(version)
    plain.leave_message(say("restored", version=version))


def _recalibrate() -> None:
    api().recalibrate()
    plain.leave_message(say("recalibrated"))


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
