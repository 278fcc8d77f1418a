"""Search what was decided, and change it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from typing import Any, get_args

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import actions, address, ballot, cards, plain
from werdykt.dashboard.ballot import Press
from werdykt.dashboard.session import api, caller, named, of_visit, say, several_sites, tongue
from werdykt.pipelines.policy import Checks
from werdykt.records import StoredVerdict
from werdykt.verdict import CATEGORIES, Action, Decider, Label

_PAGE = 15
_WIDTH = 200  # of a filter, in pixels
_FLAGS = ("waiting", "expired_unread", "overturned", "failed", "current")


@dataclass
class _Search:
    """A card that has been opened stays in the list, even once a vote has made it unfit."""

    query: dict[str, str] = field(default_factory=dict)
    opened: set[str] = field(default_factory=set)


def show() -> None:
    if linked := address.get("case"):
        address.link(say("whole_history"), "history", ":material/arrow_back:")
        _show_linked(linked)
    else:
        _show_search()


def _show_linked(verdict_id: str) -> None:
    """If the comment has been edited since, its later wordings too."""
    following: str | None = verdict_id
    while following:
        verdict = api().verdict(following, explain_in=tongue())
        with st.container(border=True):
            _show_summary(verdict)
            _show_details(verdict)
        following = verdict.superseded_by


def _show_search() -> None:
    search, filters = of_visit(_Search), _filters()
    if search.query != (query := st.query_params.to_dict()):
        search.query, search.opened = query, set()
    found, after = _page(filters)
    opened = _as_they_stand(search.opened)
    cards_shown = {verdict.verdict_id: verdict for verdict in found} | opened
    if not cards_shown:
        st.info(say("nothing_found" if any(filters.values()) else "history_empty"))
    for verdict in sorted(cards_shown.values(), key=lambda each: each.received_at, reverse=True):
        name = verdict.verdict_id
        with st.container(border=True, key=f"card_{name}"):
            _show_summary(verdict)
            held = actions.holding(f"open {name}", name in opened, partial(_open, name))
            if st.toggle(say("details"), **held):
                _show_details(verdict)
    address.turn_pages(after, say("newest"), say("older"))


def _filters() -> dict[str, Any]:
    lists = {
        "label": named("label_", get_args(Label)),
        "action": named("action_", get_args(Action)),
        "category": named("category_", CATEGORIES),
        "finding": named("check_", Checks.model_fields),
        "decided_by": named("by_", get_args(Decider)),
        "language": named("language_", ["pl", "en", "other"]),
        **({"site": {site: site for site in sites}} if (sites := several_sites()) else {}),
    }
    words = address.text("q", say("filter_q"))
    with st.expander(say("filters"), key="filters"):
        with st.container(horizontal=True):
            filters: dict[str, Any] = {
                name: address.choice(name, say(f"filter_{name}"), options, width=_WIDTH)
                for name, options in lists.items()
            }
            for name in ("author", "thread", "phrase"):
                filters[name] = address.text(name, say(f"filter_{name}"), width=_WIDTH)
            for name in ("since", "until"):
                filters[name] = address.day(name, say(f"filter_{name}"), width=_WIDTH)
        with st.container(horizontal=True):
            filters |= {name: address.flag(name, say(f"only_{name}")) for name in _FLAGS}
    _show_chosen({name: lists.get(name, {}).get(value, value) for name, value in filters.items()})
    last = filters["until"]
    period = {
        "since": _start_of(filters["since"]),
        "until": _start_of(last and last + timedelta(1)),
    }
    return filters | period | {"q": words}


def _show_chosen(filters: Mapping[str, object]) -> None:
    chosen = [
        say(f"only_{name}") if value is True else f"{say(f'filter_{name}')}: {value}"
        for name, value in filters.items()
        if value
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        if chosen:
            st.html(plain.chips(chosen))
            actions.button(say("clear_filters"), st.query_params.clear, type="tertiary")


def _start_of(day: date | None) -> datetime | None:
    return datetime.combine(day, time(), UTC) if day else None


def _page(filters: dict[str, Any]) -> tuple[list[StoredVerdict], str | None]:
    """The API searches a stretch at a time, so ask until the page is full."""
    items: list[StoredVerdict] = []
    after = address.position()
    while len(items) < _PAGE:
        page = api().search(after, limit=_PAGE - len(items), explain_in=tongue(), **filters)
        items += page.items
        if not (after := page.next):
            break
    return items, after


def _as_they_stand(verdict_ids: set[str]) -> dict[str, StoredVerdict]:
    verdicts = {}
    for verdict_id in verdict_ids:
        with suppress(RefusedError):  # erased since
            verdicts[verdict_id] = api().verdict(verdict_id, explain_in=tongue())
    return verdicts


def _open(verdict_id: str, wanted: bool) -> None:
    opened = of_visit(_Search).opened
    (opened.add if wanted else opened.discard)(verdict_id)


def _show_summary(verdict: StoredVerdict) -> None:
    st.html(cards.origin(verdict))
    cards.summary(verdict)
    cards.review_reasons(verdict)
    if verdict.superseded_by:
        st.caption(say("was_edited"))


def _show_details(verdict: StoredVerdict) -> None:
    name, rules = verdict.verdict_id, ballot.site_rules()
    if said := cards.objections(verdict, rules):
        st.html(said)
    if any(entry.verdict_id != name for entry in verdict.history):
        cards.earlier_wordings(api().background(name))
    cards.support(verdict)
    if not verdict.superseded_by:
        _offer_change(verdict, rules)
    cards.timeline(verdict.history, rules)
    if verdict.action != "publish" or verdict.found("self_harm"):
        st.caption(say("statement"))
        plain.write(api().statement(name).text, f"context {plain.blurred()}")


def _offer_change(verdict: StoredVerdict, rules: Mapping[str, str]) -> None:
    name, undo = verdict.verdict_id, {"icon": ":material/undo:"}
    if verdict.decided_by == "moderator" and not verdict.needs_review:
        actions.button(say("undo"), _undo, name, verdict.decision_id, **undo)
    elif _has_my_vote(verdict):
        actions.button(say("withdraw"), api().withdraw_vote, name, **undo)
    else:
        fields = ballot.fields_for(verdict, rules)
        ballot.show(f"past {name}", ["non-toxic", "toxic"], partial(_vote, name), fields)


def _has_my_vote(verdict: StoredVerdict) -> bool:
    """One that still counts towards a decision."""
    for entry in reversed(verdict.history):
        if entry.kind in ("decided", "undone", "expired", "superseded"):
            break
        if entry.by == caller().name and entry.kind in ("voted", "withdrawn"):
            return entry.kind == "voted"
    return False


def _undo(verdict_id: str, decision_id: int | None) -> None:
    api().undo(verdict_id, decision_id=decision_id)


def _vote(verdict_id: str, press: Press) -> None:
    if press.button == "toxic":
        api().vote(verdict_id, "toxic", press.reason, press.rule)
    else:
        api().vote(verdict_id, "non-toxic", press.reason)
