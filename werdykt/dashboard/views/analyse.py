"""Try comments, and dispute a verdict."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from werdykt.dashboard import actions, address, cards, plain
from werdykt.dashboard.session import api, is_admin, of_visit, phrases, say, tongue
from werdykt.records import Reanalysis
from werdykt.verdict import MOST_COMMENTS, Summary, Tongue, Verdict

_EXAMPLES = ("insult", "criticism", "disguise", "threat")
_MOST_SHOWN = 100


@dataclass
class _Trial:
    typed: str = ""
    keep: bool = True
    unclear: str | None = None  # several lines, which may be one comment or many
    number: int = 0
    summary: Summary | None = None
    verdicts: list[Verdict] = field(default_factory=list)
    told_in: Tongue | None = None
    disputes: dict[str | None, Reanalysis] = field(default_factory=dict)


def show() -> None:
    _show_first_steps()
    trial = of_visit(_Trial)
    typed = actions.holding("typed", trial.typed, partial(setattr, trial, "typed"))
    st.text_area(say("comment"), height=120, placeholder=say("paste_here"), **typed)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        actions.button(say("analyse_now"), _analyse_typed, type="primary", shortcut="Ctrl+Enter")
        keep = actions.holding("keep", trial.keep, partial(setattr, trial, "keep"))
        st.checkbox(say("keep"), help=say("keep_help"), **keep)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(say("examples"), width="content")
        for name in _EXAMPLES:
            actions.button(say(f"example_{name}"), _try, say(f"sample_{name}"), type="tertiary")
    if trial.unclear:
        _ask_how_many(trial.unclear)
    elif trial.summary:
        _show_results(trial, trial.summary)
    else:
        st.info(say("analyse_empty"), icon=":material/lightbulb:")


def _show_first_steps() -> None:
    """What an admin has left to do, until the site is connected and has sent a comment."""
    if not is_admin() or api().health().demo:
        return
    keys = [key for key in api().api_keys() if key.role == "service"]
    if (connected := bool(keys)) and (sent := bool(api().search(limit=1).items)):
        return
    steps = {
        "account": (bool(api().users()), address.href("admin", section="users")),
        "key": (connected, address.href("admin", section="keys")),
        "alerts": (bool(api().channels()), address.href("admin", section="alerts")),
        "policy": (bool(api().policy().version), address.href("policy", section="rules")),
        "comment": (connected and sent, address.href("history")),
    }
    items = (
        f'<li class="{"done" * done}">{"✓ " * done}{plain.link(say(f"step_{name}"), target)} '
        f"{plain.tag(say(f'step_{name}_why'), '', 'span')}</li>"
        for name, (done, target) in steps.items()
    )
    with st.expander(say("first_steps"), expanded=True, icon=":material/flag:"):
        st.html(f'<ol class="steps">{"".join(items)}</ol>')


def _ask_how_many(typed: str) -> None:
    lines = _lines(typed)
    plain.reveal(f"question {hash(typed)}")
    plain.alert(say("one_or_many", count=len(lines)), "warning")
    with st.container(horizontal=True):
        actions.button(say("as_many", count=len(lines)), _analyse, lines)
        actions.button(say("as_one"), _analyse, [typed])


def _show_results(trial: _Trial, totals: Summary) -> None:
    if trial.told_in != tongue():
        trial.verdicts, trial.told_in = list(map(_retold, trial.verdicts)), tongue()
    plain.reveal(f"analysis {trial.number}")
    if totals.total > 1:
        counts = totals.toxic, totals.borderline, totals.non_toxic, totals.failed
        badges = (f"{cards.badge(k)}{n} &emsp;" for k, n in zip(cards.SIGNS, counts, strict=True))
        st.html(f"<div>{''.join(badges)}</div>")
    for verdict in trial.verdicts:
        with st.container(border=True):
            if outcome := trial.disputes.get(verdict.verdict_id):
                _show_dispute(outcome)
            else:
                cards.card(verdict)
                cards.depth(verdict)
                _offer_dispute(verdict)
    if totals.total > _MOST_SHOWN:
        st.info(say("first_shown", count=_MOST_SHOWN))


def _retold(verdict: Verdict) -> Verdict:
    if verdict.verdict_id:
        return api().verdict(verdict.verdict_id, explain_in=tongue())
    return api().analyze([verdict.text], explain_in=tongue(), store=False).results[0]


def _offer_dispute(verdict: Verdict) -> None:
    if not (name := verdict.verdict_id):
        st.caption(say("not_kept"))
        return
    with actions.form(f"dispute {name}", border=False) as form, st.container(horizontal=True):
        st.text_input(
            say("dispute_reason"),
            key=form.field("reason"),
            placeholder=say("dispute_reason"),
            label_visibility="collapsed",
            max_chars=2000,
        )
        form.submit(say("dispute"), _dispute, name, icon=":material/flag:")


def _show_dispute(outcome: Reanalysis) -> None:
    notes = (
        plain.tag(note.message, plain.blurred() if note.code.startswith("highlights") else "")
        for note in outcome.notes
    )
    tone = "warning" if outcome.label_changed or outcome.action_changed else "success"
    st.html(f'<div class="prose note {tone}">{"".join(notes)}</div>')
    moments = {"before": outcome.before, "after": outcome.after}
    for column, (moment, verdict) in zip(st.columns(2, gap="large"), moments.items(), strict=True):
        with column:
            st.header(say(moment), anchor=False)
            cards.summary(verdict)
            cards.depth(verdict)
    cards.support(outcome.after)


def _try(sample: str) -> None:
    of_visit(_Trial).typed = sample
    _analyse([sample])


def _analyse_typed() -> None:
    trial = of_visit(_Trial)
    match len(_lines(trial.typed)):
        case 0:
            plain.leave_message(say("type_first"), "warning")
        case 1:
            _analyse([trial.typed])
        case _:
            trial.unclear = trial.typed


def _analyse(texts: list[str]) -> None:
    trial = of_visit(_Trial)
    if len(texts) > MOST_COMMENTS:
        plain.leave_message(say("too_many_lines", most=MOST_COMMENTS), "alert")
        return
    samples = [text for name in _EXAMPLES for text in phrases().phrases[f"sample_{name}"].values()]
    trial.summary = None  # or a failure would stand above the last comment's verdict
    analysis = api().analyze(
        texts, explain_in=tongue(), store=trial.keep and texts[0].strip() not in samples
    )
    trial.summary, trial.verdicts = analysis.summary, analysis.results[:_MOST_SHOWN]
    trial.unclear, trial.disputes, trial.told_in = None, {}, tongue()
    trial.number += 1


def _dispute(verdict_id: str, reason: str) -> None:
    outcome = api().dispute(verdict_id, reason or None, explain_in=tongue())
    of_visit(_Trial).disputes[verdict_id] = outcome


def _lines(typed: str) -> list[str]:
    return [line for line in typed.splitlines() if line.strip()]
