"""Daily counts as charts."""

from collections import defaultdict
from collections.abc import Iterable

import altair as alt
import streamlit as st

from werdykt.dashboard.session import say
from werdykt.records import Tally

LABELS = ("non-toxic", "borderline", "toxic", "failed")
LABEL_COLOURS = ("#6aa88a", "#e0a526", "#c93c3c", "#965ac8")

Counts = defaultdict[str, float]
ByDay = dict[str, Counts]

_DAY = alt.X(
    "day:O",
    title=None,
    axis=alt.Axis(labelAngle=0, labelOverlap=True, labelExpr="slice(datum.label, 5)"),
)
_LEGEND = alt.Legend(orient="bottom", title=None, columns=3)
_TOOLTIP = ["day:O", "series:N", "value:Q"]


def by_day(tallies: Iterable[Tally]) -> ByDay:
    days: ByDay = {}
    for tally in tallies:
        days.setdefault(tally.day.isoformat(), defaultdict(float))[tally.measure] += tally.count
    return days


def comments(counts: Counts) -> int:
    return round(sum(counts[label] for label in LABELS))


def stacked_labels(days: ByDay) -> None:
    names = {label: say(f"label_{label}") for label in LABELS}
    points = [
        {"day": day, "series": name, "value": counts[label], "place": -place}
        for day, counts in days.items()
        for place, (label, name) in enumerate(names.items())
    ]
    colours = alt.Color(
        "series:N",
        scale=alt.Scale(domain=list(names.values()), range=list(LABEL_COLOURS)),
        legend=_LEGEND,
    )
    chart = (
        alt.Chart(alt.InlineData(points))
        .mark_bar()
        .encode(_DAY, alt.Y("value:Q", title=None), colours, order="place:Q", tooltip=_TOOLTIP)
    )
    st.altair_chart(chart, width="stretch", height=300)


def lines(series: dict[str, dict[str, float]], axis_format: str = "d") -> None:
    """For each name, a value a day. Lines differ in their points' shape as well as in colour."""
    points = [
        {"day": day, "series": name, "value": value}
        for name, values in series.items()
        for day, value in values.items()
    ]
    y = alt.Y(
        "value:Q",
        title=None,
        axis=alt.Axis(format=axis_format, tickMinStep=1 if axis_format == "d" else 0),
    )
    base = alt.Chart(alt.InlineData(points)).encode(
        _DAY, y, alt.Color("series:N", legend=_LEGEND), tooltip=_TOOLTIP
    )
    marks = base.mark_point(filled=True, size=60, opacity=1).encode(
        alt.Shape("series:N", legend=_LEGEND)
    )
    st.altair_chart(base.mark_line() + marks, width="stretch", height=300)
