"""Try comments, and dispute a verdict."""

import streamlit as st

from werdykt.dashboard import cards, plain
from werdykt.dashboard.session import api, phrases, say
from werdykt.records import Reanalysis
from werdykt.verdict import Analysis, Verdict

_EXAMPLES = ("insult", "criticism", "disguise", "threat")
_MOST_SHOWN = 100


def show() -> None:
    st.text_area(say("comment"), key="typed", height=120, placeholder=say("paste_here"))
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        asked = st.button(say("analyse_now"), type="primary", shortcut="Ctrl+Enter")
        st.checkbox(say("one_a_line"), key="many")
        st.checkbox(say("keep"), value=True, key="keep", help=say("keep_help"))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(say("examples"), width="content")
        for name in _EXAMPLES:
            asked |= st.button(
                say(f"example_{name}"), type="tertiary", on_click=_use_example, args=[name]
            )
    if asked:
        _analyse(st.session_state.typed)
    if analysis := st.session_state.get("analysis"):
        _show_results(analysis)
    else:
        st.info(say("analyse_empty"), icon=":material/lightbulb:")


def _use_example(name: str) -> None:
    st.session_state.typed = say(f"sample_{name}")


def _analyse(typed: str) -> None:
    texts = [
        text for text in (typed.splitlines() if st.session_state.many else [typed]) if text.strip()
    ]
    st.session_state.analysis, st.session_state.disputes = None, {}
    if texts:
        with st.spinner(say("working")):
            st.session_state.analysis = api().analyze(
                texts, explain_in=phrases().tongue, store=st.session_state.keep
            )


def _show_results(analysis: Analysis) -> None:
    totals = analysis.summary
    if totals.total > 1:
        counts = {
            "toxic": totals.toxic,
            "borderline": totals.borderline,
            "non-toxic": totals.non_toxic,
            "failed": totals.failed,
        }
        for column, (label, count) in zip(st.columns(4), counts.items(), strict=True):
            column.metric(f"{cards.SIGNS[label]} {say(f'label_{label}')}", count, border=True)
    for verdict in analysis.results[:_MOST_SHOWN]:
        with st.container(border=True):
            if outcome := st.session_state.disputes.get(verdict.verdict_id):
                _show_dispute(outcome)
            else:
                cards.card(verdict)
                cards.depth(verdict)
                _offer_dispute(verdict)
    if totals.total > _MOST_SHOWN:
        st.info(say("first_shown", count=_MOST_SHOWN))


def _offer_dispute(verdict: Verdict) -> None:
    if name := verdict.verdict_id:
        with st.container(horizontal=True):
            st.button(
                say("dispute"),
                key=f"dispute_{name}",
                icon=":material/flag:",
                on_click=_dispute,
                args=[name],
            )
            st.text_input(
                say("dispute_reason"),
                key=f"objection_{name}",
                placeholder=say("dispute_reason"),
                label_visibility="collapsed",
                max_chars=2000,
            )


@plain.reporting_failures()
def _dispute(verdict_id: str) -> None:
    reason = st.session_state[f"objection_{verdict_id}"] or None
    st.session_state.disputes[verdict_id] = api().dispute(
        verdict_id, reason, explain_in=phrases().tongue
    )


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
            st.subheader(say(moment), anchor=False)
            cards.summary(verdict)
            cards.depth(verdict)
    cards.support(outcome.after)
