"""The queue as a list, to scan it and to settle many cases with one vote."""

from collections.abc import Mapping
from functools import partial
from html import escape

import streamlit as st

from werdykt.dashboard import address, ballot, cards, plain
from werdykt.dashboard.ballot import Button, Fields, Press
from werdykt.dashboard.session import api, caller, is_admin, of_browser, say, tongue
from werdykt.dashboard.views.review import shift
from werdykt.dashboard.views.review.shift import Shift
from werdykt.records import Case, Choice, StoredVerdict

_PAGE = 25
_TICKED_BY_HAND = {"threat", "illegal", "appeal", "disputed"}
_NEEDS_ITS_CARD = {"self_harm", "edited_after_alert"}  # for the advice, or the earlier wording


def show(site: str | None) -> None:
    mine, after = of_browser(Shift), address.position()
    queue = api().queue(after, _PAGE, overflow=mine.overtime, site=site, explain_in=tongue())
    shift.show_status(queue.state)
    undo: list[Button] = ["undo"] if mine.last else []
    if not queue.items:
        shift.show_empty(queue.state)
        ballot.show("empty list", ["next", *undo], partial(_act, {}))
    else:
        rules = ballot.site_rules()
        likely = {case.verdict_id: ballot.fields_for(case, rules).rule for case in queue.items}
        with st.container(key="list-ballot"):
            ballot.show(
                f"list after {list(mine.last)[:1]}",
                ["tick_all", "non-toxic", "toxic", *undo],
                partial(_act, likely),
                Fields({"": say("rule_of_each"), **rules}, ""),
            )
        st.caption(say("list_help"))
        st.html("".join(_row(case, rules) for case in queue.items))
    address.turn_pages(queue.next, say("list_start"), say("list_more"))


def _row(case: Case, rules: Mapping[str, str]) -> str:
    codes = {reason.code for reason in case.review_reasons}
    obstacle = _obstacle(case, codes)
    manner = "disabled" if obstacle else 'class="by-hand"' * bool(codes & _TICKED_BY_HAND)
    name = escape(say("tick", start=case.text[:60]))
    tick = f'type="checkbox" name="case" value="{case.verdict_id}" aria-label="{name}" {manner}'
    parts = [
        cards.badge(case.label),
        cards.reason_chips(case),
        cards.comment(case),
        cards.objections(case, rules),
        cards.origin(case),
        plain.tag(obstacle, "quiet") if obstacle else "",
    ]
    return f'<div class="row"><input {tick}><div>{"".join(parts)}</div></div>'


def _obstacle(case: Case, codes: set[str]) -> str | None:
    if case.claimed_by not in (None, caller().name):
        return say("is_reading", name=case.claimed_by)
    if case.escalated and not is_admin():
        return say("refused_escalated")
    return say("needs_its_card") if codes & _NEEDS_ITS_CARD else None


def _act(likely_rules: Mapping[str, str], press: Press) -> None:
    match press.button:
        case "non-toxic" | "toxic" if not press.cases:
            plain.leave_message(say("tick_first"), "warning")
        case "non-toxic" | "toxic" as choice:
            _vote(choice, press, likely_rules)
        case "undo":
            shift.undo()
        case _:
            address.put("after", None)


def _vote(choice: Choice, press: Press, likely_rules: Mapping[str, str]) -> None:
    voted: list[StoredVerdict] = []
    for verdict_id in press.cases:
        rule = (press.rule or likely_rules.get(verdict_id)) if choice == "toxic" else None
        with plain.reporting_failures():
            voted.append(api().vote(verdict_id, choice, press.reason, rule))
    shift.remember(choice, voted)
    tone: plain.Tone = "success" if len(voted) == len(press.cases) else "warning"
    plain.leave_message(say("voted_on", count=len(voted), ticked=len(press.cases)), tone)
