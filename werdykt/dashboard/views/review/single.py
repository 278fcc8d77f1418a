"""One case at a time. The case on the screen gives way to another only when a button says so."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import actions, ballot, cards, plain
from werdykt.dashboard.ballot import Button, Press
from werdykt.dashboard.session import api, of_browser, of_visit, say, tongue
from werdykt.dashboard.views.review import shift
from werdykt.dashboard.views.review.shift import Shift
from werdykt.records import Background, Case, Choice, QueueState

_LOOK_EVERY = 10  # seconds
_LOST = (HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND, HTTPStatus.CONFLICT, HTTPStatus.GONE)


@dataclass
class _Screen:
    site: str | None = None
    case: str | None = None
    lost: bool = False  # to a colleague, an edit or an erasure
    fresh: bool = False  # drawn by this very run, so there is no need to look again


def show(site: str | None) -> None:
    screen = of_visit(_Screen)
    if screen.site != site:
        put_back()
        screen.site = site
    case = _kept_case() if screen.case else _next_case()
    status = st.container()
    if case:
        _show_case(case)
    state = api().queue(limit=1, site=site).state
    with status:
        shift.show_status(state)
    if not case:
        if not screen.lost:
            shift.show_empty(state)
        ballot.show("no case", ["next", *_undo()], _go_on, shortcuts=True)
    screen.fresh = True
    actions.refreshing(partial(_look_again, state), _LOOK_EVERY)


def put_back() -> None:
    screen = of_visit(_Screen)
    if screen.case:
        with suppress(RefusedError):
            api().release(screen.case)
    screen.case, screen.lost = None, False


def _next_case() -> Case | None:
    screen, mine = of_visit(_Screen), of_browser(Shift)
    case = api().claim(
        overflow=mine.overtime,
        site=screen.site,
        resume=True,
        skip=list(mine.skipped),
        explain_in=tongue(),
    )
    screen.case = case.verdict_id if case else None
    return case


def _kept_case() -> Case | None:
    """Even past its lease, unless somebody else has taken it."""
    screen = of_visit(_Screen)
    found = _case_or_why_lost(screen.case or "")
    screen.lost = isinstance(found, RefusedError)
    if isinstance(found, RefusedError):
        plain.alert(say("case_lost", why=plain.explained(found)), "warning")
        return None
    return found


def _case_or_why_lost(verdict_id: str) -> Case | RefusedError:
    try:
        return api().case(verdict_id, explain_in=tongue())
    except RefusedError as error:
        if error.status not in _LOST:
            raise
        return error


def _look_again(drawn: QueueState) -> None:
    """It renews no lease and makes no claim, since nobody may be at this screen."""
    screen = of_visit(_Screen)
    if screen.fresh or screen.lost:
        screen.fresh = False
    elif screen.case:
        if isinstance(_case_or_why_lost(screen.case), RefusedError):
            st.rerun()
    elif (more := api().queue(limit=1, site=screen.site).state.waiting - drawn.waiting) > 0:
        plain.alert(say("more_have_come", count=more), "warning")


def _show_case(case: Case) -> None:
    main, side = st.columns([5, 3], gap="large")
    with main:
        with st.container(border=True):
            st.html(cards.origin(case))
            cards.summary(case)  # it is on its way to the screen while the rest is fetched
            background, rules = api().background(case.verdict_id), ballot.site_rules()
            if said := cards.objections(case, rules):
                st.html(said)
            cards.earlier_wordings(background)
            cards.review_reasons(case)
            cards.support(case)
            if case.escalated:
                plain.alert(say("escalated"), "warning")
        ballot.show(
            case.verdict_id,
            ["non-toxic", "toxic", "unsure", "skip", *_undo()],
            partial(_act, case.verdict_id),
            ballot.fields_for(case, rules, background.alike),
            shortcuts=True,
        )
    with side:
        cards.categories(case)
        cards.depth(case)
        _show_background(case, background, rules)


def _show_background(case: Case, background: Background, rules: Mapping[str, str]) -> None:
    if record := background.author:
        st.caption(say("author_record"))
        plain.write(say("author_counts", **dict(record)))
    if background.similar:
        st.caption(say("similar_cases"))
        shown = (
            cards.badge(each.label) + plain.tag(each.text[:200], f"prose quiet {plain.blurred()}")
            for each in background.similar
        )
        st.html("".join(shown))
    st.caption(say("history"))
    cards.timeline(case.history, rules)


def _undo() -> list[Button]:
    return ["undo"] if of_browser(Shift).last else []


def _act(verdict_id: str, press: Press) -> None:
    match press.button:
        case "non-toxic" | "toxic" | "unsure" as choice:
            _vote(verdict_id, choice, press)
        case "skip":
            of_browser(Shift).skipped[verdict_id] = None
            put_back()
        case _:
            _go_on(press)


def _vote(verdict_id: str, choice: Choice, press: Press) -> None:
    vote = choice, press.reason, press.rule if choice == "toxic" else None
    if press.same:
        voted = api().vote_in_bulk(verdict_id, press.same, *vote, only=press.cases)
        if left := len(press.cases) - len(voted):
            plain.leave_message(say("left_undecided", count=left), "warning")
    else:
        voted = [api().vote(verdict_id, *vote)]
    shift.remember(choice, sorted(voted, key=lambda each: each.verdict_id != verdict_id))
    if any(each.verdict_id == verdict_id for each in voted):
        of_visit(_Screen).case = None


def _go_on(press: Press) -> None:
    screen = of_visit(_Screen)
    if press.button == "next":
        if not screen.lost:
            of_browser(Shift).skipped.clear()
        put_back()
    elif undone := shift.undo():
        put_back()
        screen.case = undone[0]
        with suppress(RefusedError):  # the page will say why
            api().claim_case(undone[0])
