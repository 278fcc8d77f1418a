"""Is this week worse than the last?"""

import math
from html import escape
from typing import Literal

import streamlit as st

from werdykt.dashboard import charts, plain
from werdykt.dashboard.charts import Days, Figures
from werdykt.dashboard.session import count, percent, say

Change = Literal["worse", "better", "same", "few"]

_FEWEST_EXPECTED = 5  # the usual condition for a z-test of two proportions
_BEYOND_CHANCE = 1.96
_TONES = {"worse": "alert", "better": "success"}
_ROWS = {  # a measure, its name, and what it is a share of
    "comments": ("comments", None),
    "toxic": ("trends_toxic", "comments"),
    "borderline": ("trends_borderline", "comments"),
    "check_threat": ("check_threat", None),
    "corrected": ("trends_corrected", "moderated"),
}


def change(toxic: float, comments: float, toxic_before: float, comments_before: float) -> Change:
    if not comments or not comments_before:
        return "few"
    pooled = (toxic + toxic_before) / (comments + comments_before)
    if min(pooled, 1 - pooled) * min(comments, comments_before) < _FEWEST_EXPECTED:
        return "few"
    error = math.sqrt(pooled * (1 - pooled) * (1 / comments + 1 / comments_before))
    rise = toxic / comments - toxic_before / comments_before
    if abs(rise) < _BEYOND_CHANCE * error:
        return "same"
    return "worse" if rise > 0 else "better"


def compare(figures: Figures) -> None:
    weeks = Days.latest(7), Days.latest(7, ago=7)
    answer, table = st.columns(2, gap="medium", vertical_alignment="center")
    answer.html(_answer(figures, *weeks))
    table.html(_table(figures, *weeks))


def _answer(figures: Figures, *weeks: Days) -> str:
    found = change(*(figures.sum(name, week) for week in weeks for name in ("toxic", "comments")))
    now, before = (figures.share("toxic", "comments", week) for week in weeks)
    if now is None or before is None:
        detail = say("week_empty" if now is None else "week_before_empty")
    else:
        detail = say("week_shares", now=percent(now), before=percent(before))
        detail += f" {say(f'week_{found}_help')}"
    words = plain.tag(say(f"week_{found}"), "", "b") + escape(detail)
    return f'<div class="answer"><div class="note {_TONES.get(found, "")}">{words}</div></div>'


def _table(figures: Figures, *weeks: Days) -> str:
    head = "".join(
        f'<th scope="col">{say(name)}{plain.tag(str(week), "quiet")}</th>'
        for name, week in zip(("week_now", "week_before"), weeks, strict=True)
    )
    body = "".join(
        f'<tr><th scope="row">{say(name)}</th>'
        f"{''.join(_cell(figures, measure, whole, week) for week in weeks)}</tr>"
        for measure, (name, whole) in _ROWS.items()
    )
    return f'<table class="figures weeks"><thead><tr><td></td>{head}</tr></thead>{body}</table>'


def _cell(figures: Figures, measure: str, whole: str | None, week: Days) -> str:
    shown = count(figures.sum(measure, week))
    if whole and (share := figures.share(measure, whole, week)) is not None:
        shown = f"{percent(share)} ({shown})"
    return f"<td>{charts.link(shown, figures.href(measure, week))}</td>"
