"""Figures over time. A bar, a point and a legend's entry each lead to their comments."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from html import escape
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple, Self

import altair as alt
import streamlit as st

from werdykt.dashboard import address
from werdykt.dashboard.session import count, percent, say, tongue
from werdykt.evalset.charts import localised
from werdykt.records import Tally

LABELS = ("toxic", "borderline", "failed", "non-toxic")
# Middle tones, which stand out from the light page and from the dark one.
LABEL_COLOURS = ("#d64545", "#c98a0a", "#9a66cc", "#7f90a8")
COLOURS = ("#4a82d6", "#d9731a", "#2a9d8f", "#c9559b", "#8a8f2a", "#838b99")

_MOST_BARS = 31
_FILTERS: Mapping[str, Mapping[str, object]] = {
    "comments": {},
    "failed": {"failed": True},
    "moderated": {"decided_by": "moderator"},
    "corrected": {"overturned": True},
    "unread": {"expired_unread": True},
}


class Days(NamedTuple):
    """In UTC, and both included."""

    first: date
    last: date

    @classmethod
    def latest(cls, length: int, ago: int = 0) -> Self:
        last = datetime.now(UTC).date() - timedelta(ago)
        return cls(last - timedelta(length - 1), last)

    def each(self) -> list[date]:
        return [self.first + timedelta(n) for n in range((self.last - self.first).days + 1)]

    def steps(self) -> list["Days"]:
        """Day by day or, for a long period, week by week back from its end."""
        length = len(self.each())
        step = 1 if length <= _MOST_BARS else 7
        ends = (self.last - timedelta(ago) for ago in reversed(range(0, length, step)))
        return [Days(max(self.first, end - timedelta(step - 1)), end) for end in ends]

    def __str__(self) -> str:
        return " – ".join(map(day_and_month, sorted({self.first, self.last})))


@dataclass(frozen=True)
class Figures:
    """The tallies of one language, or of all."""

    counts: Mapping[tuple[date, str], float]
    language: str | None

    @classmethod
    def of(cls, tallies: Iterable[Tally], language: str | None = None) -> Self:
        counts: defaultdict[tuple[date, str], float] = defaultdict(float)
        for tally in tallies:
            counts[tally.day, tally.measure] += tally.count
            if tally.measure in LABELS:
                counts[tally.day, "comments"] += tally.count
        return cls(counts, language)

    def sum(self, measure: str, days: Days) -> float:
        return sum(self.counts.get((day, measure), 0) for day in days.each())

    def share(self, measure: str, whole: str, days: Days) -> float | None:
        total = self.sum(whole, days)
        return self.sum(measure, days) / total if total else None

    def href(self, measure: str, days: Days, **more: object) -> str:
        """History, with the comments that a measure counts."""
        period = {"since": days.first, "until": days.last, "language": self.language}
        return address.href("history", **_filter(measure), **more, **period, current=True)


def _filter(measure: str) -> Mapping[str, object]:
    if measure in _FILTERS:
        return _FILTERS[measure]
    if measure.startswith("check_"):
        return {"finding": measure.removeprefix("check_")}
    return {"label" if measure in LABELS else "category": measure}


def use_styles() -> None:
    st.html(Path(__file__).with_name("charts.css"))


def link(html: str, href: str, classes: str = "") -> str:
    return f'<a class="{classes}" href="{escape(href)}">{html}</a>'


def counts(
    figures: Figures,
    days: Days,
    names: Mapping[str, str],
    colours: Sequence[str] = COLOURS,
    *,
    stacked: bool = True,
) -> None:
    """The named measures, as stacked bars or as lines. The legend has their totals."""
    totals = {measure: total for measure in names if (total := figures.sum(measure, days))}
    points = [
        _Point(step, names[measure], value, count(value), figures.href(measure, step))
        for measure in totals
        for step in days.steps()
        if (value := figures.sum(measure, step)) or not stacked
    ]
    colour_of = dict(zip(names.values(), cycle(colours)))
    chart = _chart(points, days, colour_of, ",d")
    _draw(chart.mark_bar().encode(order="place:Q") if stacked else _as_lines(chart))
    _legend(
        link(
            f"{_key(names[measure], colour_of)} <b>{count(total)}</b>", figures.href(measure, days)
        )
        for measure, total in totals.items()
    )


def shares(figures: Figures, days: Days, names: Mapping[tuple[str, str], str]) -> None:
    """A line for each named pair of a part and its whole, with gaps where there is no whole."""
    points = [
        _Point(step, name, share, percent(share), figures.href(_listed(part, whole), step))
        for (part, whole), name in names.items()
        for step in days.steps()
        for share in [figures.share(part, whole, step)]
    ]
    colours = dict(zip(names.values(), COLOURS, strict=False))
    _draw(_as_lines(_chart(points, days, colours, "~%")))
    _legend(f"<span>{_key(name, colours)}</span>" for name in colours)


def _listed(part: str, whole: str) -> str:
    """A sum of scores has no comments of its own."""
    return whole if part == "score" else part


class _Point(NamedTuple):
    days: Days
    series: str
    value: float | None
    shown: str
    href: str


def _chart(points: list[_Point], days: Days, colours: dict[str, str], numbers: str) -> alt.Chart:
    rows = [
        point._asdict()
        | {
            "days": str(point.days),
            "tick": day_and_month(point.days.last),
            "place": list(colours).index(point.series),
            "said": f"{point.days}, {point.series}: {point.shown}",
        }
        for point in points
    ]
    ticks = [day_and_month(step.last) for step in days.steps()]  # all, so that quiet days stay
    looks: dict[str, Any] = {"title": None, "labelColor": "currentColor", "aria": False}
    x_axis = alt.Axis(
        labelAngle=0, labelOverlap="greedy", labelSeparation=10, labelFlush=False, **looks
    )
    y_axis = alt.Axis(format=numbers, tickCount=4, tickMinStep=1 if "d" in numbers else 0, **looks)
    palette = alt.Scale(domain=list(colours), range=list(colours.values()))
    return alt.Chart(alt.InlineData(rows)).encode(
        alt.X("tick:O", scale=alt.Scale(domain=ticks), axis=x_axis),
        alt.Y("value:Q", axis=y_axis),
        alt.Color("series:N", scale=palette, legend=None),
        href="href:N",
        tooltip="said:N",
        description="said:N",
    )


def _as_lines(chart: alt.Chart) -> alt.LayerChart:
    dots = chart.mark_point(filled=True, size=90, opacity=1).transform_filter("datum.value > 0")
    return alt.LayerChart(layer=[chart.mark_line(aria=False), dots])


def _draw(chart: alt.Chart | alt.LayerChart) -> None:
    st.altair_chart(localised(chart, tongue()), width="stretch", height=240)


def _legend(entries: Iterable[str]) -> None:
    st.html(f'<div class="legend">{"".join(entries)}</div>')


def _key(name: str, colours: Mapping[str, str]) -> str:
    return f'<i style="background:{colours[name]}"></i>{escape(name)}'


def day_and_month(day: date) -> str:
    return f"{day.day} {say('short_months').split()[day.month - 1]}"
