"""One case at a time. A vote claims the next case before the page is drawn again."""

from contextlib import suppress
from datetime import UTC, datetime

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import cards, plain
from werdykt.dashboard.session import api, is_admin, named, say, several_sites
from werdykt.pipelines.checks import likely_rule
from werdykt.records import Background, Case, Choice, QueueState, StoredVerdict

_BUTTONS: dict[Choice, tuple[str, str]] = {
    "non-toxic": ("A", "check"),
    "toxic": ("X", "block"),
    "unsure": ("U", "help"),
}


def show() -> None:
    _choose_site()
    case: Case | None = st.session_state.get("case")
    if case is None or (case.lease_until and case.lease_until < datetime.now(UTC)):
        case = st.session_state.case = _claim()
    state = api().queue(limit=1, site=st.session_state.site).state
    _show_status(state)
    if case is None:
        _show_empty(state)
        return
    try:
        background = api().background(case.verdict_id)
    except RefusedError:  # erased while it was open here
        st.session_state.case = None
        st.rerun()
    main, side = st.columns([5, 3], gap="large")
    with main:
        with st.container(border=True):
            cards.origin(case)
            cards.summary(case)
            cards.earlier_wordings(background)
            cards.review_reasons(case)
            cards.notices(case)
            cards.support(case)
            if case.escalated:
                st.warning(say("escalated"))
        _show_ballot(case, background)
    with side:
        cards.categories(case)
        cards.depth(case)
        _show_background(case, background)


def _choose_site() -> None:
    """The choice is kept apart from the widget, which forgets it when another page is shown."""
    chosen = st.session_state.setdefault("site", None)
    if sites := several_sites():
        st.segmented_control(  # a radio button would keep the focus, and swallow the shortcuts
            say("site_filter"),
            ["", *sites],
            default=chosen or "",
            format_func=lambda site: f"`{site}`" if site else say("all_sites"),
            key="site_choice",
            on_change=_change_site,
            label_visibility="collapsed",
        )


def _show_status(state: QueueState) -> None:
    if state.expired_unread and is_admin():
        st.warning(say("expired_warning", count=state.expired_unread))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            say(
                "queue_status",
                waiting=state.waiting,
                decided=state.decided_today,
                overflow=state.overflow,
            )
        )
        st.button(
            say("undo_last"),
            icon=":material/undo:",
            shortcut="Z",
            on_click=_undo,
            disabled=not st.session_state.get("decided"),
        )


def _show_empty(state: QueueState) -> None:
    if state.overflow and not st.session_state.get("overtime"):
        st.info(
            say("capacity_reached", overflow=state.overflow), icon=":material/hourglass_bottom:"
        )
        st.button(say("go_on"), on_click=st.session_state.update, kwargs={"overtime": True})
    else:
        st.success(
            say("queue_taken" if state.waiting else "queue_empty"), icon=":material/done_all:"
        )
        st.button(say("check_again"), icon=":material/refresh:")


def _show_ballot(case: Case, background: Background) -> None:
    """Keys name the case, so a late second click can never land on the next one."""
    name = case.verdict_id
    with st.container(horizontal=True):
        for choice, (shortcut, icon) in _BUTTONS.items():
            st.button(
                say(f"vote_{choice}"),
                key=f"{choice}_{name}",
                icon=f":material/{icon}:",
                shortcut=shortcut,
                on_click=_vote,
                args=[name, choice],
            )
        st.button(
            say("skip"),
            key=f"skip_{name}",
            type="tertiary",
            shortcut="S",
            on_click=_skip,
            args=[name],
        )
    st.text_input(say("vote_reason"), key=f"reason_{name}", max_chars=2000)
    rules = cards.rules_for(case)
    alike = {same: count for same, count in background.waiting_alike.items() if count > 1}
    scopes = named("scope_", ["one"]) | {
        same: say(f"scope_{same}", count=count) for same, count in alike.items()
    }
    left, right = st.columns(2)
    left.selectbox(
        say("reject_under"),
        rules,
        list(rules).index(likely_rule(case, rules)),
        rules.__getitem__,
        key=f"rule_{name}",
    )
    right.selectbox(say("apply_to"), scopes, format_func=scopes.__getitem__, key=f"scope_{name}")


def _show_background(case: Case, background: Background) -> None:
    if record := background.author:
        st.caption(say("author_record"))
        plain.write(say("author_counts", **dict(record)))
    if background.similar:
        st.caption(say("similar_cases"))
        for precedent in background.similar:
            st.html(
                cards.badge(precedent.label)
                + plain.tag(precedent.text[:200], f"prose quiet {plain.blurred()}")
            )
    st.caption(say("history"))
    cards.timeline(case.history)


@plain.reporting_failures()
def _vote(verdict_id: str, choice: Choice) -> None:
    state = st.session_state
    reason, scope = state[f"reason_{verdict_id}"] or None, state[f"scope_{verdict_id}"]
    rule = state[f"rule_{verdict_id}"] if choice == "toxic" else None
    state.case = None
    _release_skipped()
    if scope == "one":
        voted = [api().vote(verdict_id, choice, reason, rule)]
    else:
        voted = api().vote_in_bulk(verdict_id, scope, choice, reason, rule)
    state.decided = {v.verdict_id: v.decision_id for v in voted if not v.needs_review}
    st.toast(
        say("decided_count", count=len(state.decided)) if state.decided else say("vote_recorded")
    )


@plain.reporting_failures()
def _skip(verdict_id: str) -> None:
    """It stays claimed for now, or the next skip would come straight back to it."""
    st.session_state.setdefault("skipped", []).append(verdict_id)
    st.session_state.case = _claim()
    if st.session_state.case is None:
        _release_skipped()


def _claim() -> Case | None:
    return api().claim(overflow=st.session_state.get("overtime", False), site=st.session_state.site)


@plain.reporting_failures()
def _change_site() -> None:
    st.session_state.site = st.session_state.site_choice or None
    _put_back()


def _put_back() -> None:
    """Give up the case on the screen."""
    if case := st.session_state.pop("case", None):
        st.session_state.setdefault("skipped", []).append(case.verdict_id)
    _release_skipped()


def _release_skipped() -> None:
    for verdict_id in st.session_state.pop("skipped", []):
        with suppress(RefusedError):
            api().release(verdict_id)


@plain.reporting_failures()
def _undo() -> None:
    decided = st.session_state.pop("decided", {})
    undone: list[StoredVerdict] = []
    for verdict_id, decision_id in decided.items():
        with plain.reporting_failures():  # one refusal must not keep the others from being undone
            undone.append(api().undo(verdict_id, decision_id=decision_id))
    if undone:
        _put_back()
        st.session_state.case = Case(**dict(undone[0]), opened_at=datetime.now(UTC))
        st.toast(say("undone_count", count=len(undone)))
