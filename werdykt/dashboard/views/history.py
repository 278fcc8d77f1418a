"""Search what was decided, and change it."""

from datetime import UTC, datetime, time, timedelta
from typing import Any, get_args

import streamlit as st

from werdykt.dashboard import cards, plain
from werdykt.dashboard.session import api, named, say, several_sites
from werdykt.pipelines.checks import likely_rule
from werdykt.records import Choice, StoredVerdict
from werdykt.verdict import Action, Label

_PAGE = 15


def show() -> None:
    if linked := st.query_params.get("case"):
        st.button(
            say("whole_history"), icon=":material/arrow_back:", on_click=st.query_params.clear
        )
        _show_linked(linked)
    else:
        _show_search()


def _show_linked(verdict_id: str) -> None:
    """The case that an alert leads to. If it has been edited since, its later wordings too."""
    following: str | None = verdict_id
    while following:
        verdict = api().verdict(following)
        with st.container(border=True):
            _show_summary(verdict)
            _show_details(verdict)
        following = verdict.superseded_by


def _show_summary(verdict: StoredVerdict) -> None:
    cards.origin(verdict)
    cards.summary(verdict)
    if verdict.superseded_by:
        st.caption(say("was_edited"))


def _show_search() -> None:
    filters = _filters()
    if st.session_state.get("filters") != filters:
        st.session_state.filters, st.session_state.cursors = filters, [None]
    cursors: list[str | None] = st.session_state.cursors
    items, after = _page(filters, cursors[-1])
    if not items:
        st.info(
            say("nothing_found" if any(filters.values()) else "history_empty"),
            icon=":material/search_off:",
        )
    for verdict in items:
        with st.container(border=True):
            _show_summary(verdict)
            if st.toggle(say("details"), key=f"open_{verdict.verdict_id}"):
                _show_details(api().verdict(verdict.verdict_id))
    with st.container(horizontal=True):
        st.button(
            say("newer"),
            icon=":material/arrow_back:",
            disabled=len(cursors) == 1,
            on_click=cursors.remove,
            args=cursors[-1:],
        )
        st.button(
            say("older"),
            icon=":material/arrow_forward:",
            disabled=not after,
            on_click=cursors.append,
            args=[after],
        )


def _filters() -> dict[str, Any]:
    def choose(place: Any, title: str, options: dict[str, str]) -> str | None:
        chosen: str | None = place.selectbox(
            say(title), options, None, options.get, placeholder=say("any")
        )
        return chosen

    text, author, days = st.columns([3, 2, 2])
    sites = {site: site for site in several_sites()}
    label, action, decider, language, *site = st.columns(5 if sites else 4)
    period = days.date_input(say("days"), [], format="YYYY-MM-DD")
    edges = [datetime.combine(day, time(), UTC) for day in period]
    return {
        "q": text.text_input(say("search_text"), max_chars=200) or None,
        "author": author.text_input(say("author_filter"), max_chars=200) or None,
        "since": edges[0] if edges else None,
        "until": edges[-1] + timedelta(days=1) if edges else None,
        "label": choose(label, "label", named("label_", get_args(Label))),
        "action": choose(action, "action", named("action_", get_args(Action))),
        "decided_by": choose(
            decider, "decided_by", named("by_", ["screen", "judge", "policy", "moderator"])
        ),
        "language": choose(language, "language", named("language_", ["pl", "en"])),
        "site": choose(site[0], "site_filter", sites) if sites else None,
        "expired_unread": st.checkbox(say("expired_unread")),
    }


def _page(filters: dict[str, Any], after: str | None) -> tuple[list[StoredVerdict], str | None]:
    """The API searches a stretch at a time, so ask until the page is full."""
    items: list[StoredVerdict] = []
    while len(items) < _PAGE:
        page = api().search(after, limit=_PAGE - len(items), **filters)
        items += page.items
        if not (after := page.next):
            break
    return items, after


def _show_details(verdict: StoredVerdict) -> None:
    name = verdict.verdict_id
    if any(entry.verdict_id != name for entry in verdict.history):
        cards.earlier_wordings(api().background(name))
    cards.review_reasons(verdict)
    cards.notices(verdict)
    cards.support(verdict)
    cards.timeline(verdict.history)
    if verdict.action != "publish" or verdict.found("self_harm"):
        st.caption(say("statement"))
        plain.write(api().statement(name).text, f"context {plain.blurred()}")
    if verdict.superseded_by:
        return
    if verdict.decided_by == "moderator" and not verdict.needs_review:
        st.button(
            say("undo"),
            key=f"undo_{name}_{verdict.decision_id}",
            icon=":material/undo:",
            on_click=_undo,
            args=[name, verdict.decision_id],
        )
    else:
        cited = likely_rule(verdict, cards.rules_for(verdict))
        with st.container(horizontal=True):
            for choice, rule in (("non-toxic", None), ("toxic", cited)):
                st.button(
                    say(f"vote_{choice}"),
                    key=f"{choice}_{name}",
                    on_click=_vote,
                    args=[name, choice, rule],
                )


@plain.reporting_failures()
def _undo(verdict_id: str, decision_id: int | None) -> None:
    api().undo(verdict_id, decision_id=decision_id)
    st.toast(say("undone_count", count=1))


@plain.reporting_failures()
def _vote(verdict_id: str, choice: Choice, rule: str | None) -> None:
    api().vote(verdict_id, choice, rule=rule)
    st.toast(say("vote_recorded"))
