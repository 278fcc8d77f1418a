"""A report's charts in Altair, for the dashboard or a notebook."""

from collections.abc import Iterable

import altair as alt

from werdykt.evalset.report import Report
from werdykt.evalset.views.plots import COLOURS, Dots, Lines, Matrix, Plot, plots
from werdykt.evalset.voice import ENGLISH
from werdykt.verdict import Tongue

Chart = alt.Chart | alt.LayerChart

_POLISH_NUMBERS = {"decimal": ",", "thousands": "\N{NO-BREAK SPACE}", "grouping": [3]}


def charts(report: Report, language: Tongue = "en") -> dict[str, Chart]:
    """By title. Each one's `description` says how to read it."""
    return {
        title: localised(_chart(plot), language).properties(description=plot.about)
        for title, plot in plots(report, ENGLISH.speaking(language)).items()
    }


def localised(chart: Chart, language: Tongue) -> Chart:
    if language == "pl":
        chart = chart.configure(locale={"number": {**_POLISH_NUMBERS, "currency": ["", ""]}})
    return chart


def _chart(plot: Plot) -> Chart:
    match plot:
        case Lines():
            return _lines(plot)
        case Dots():
            return _dots(plot)
        case Matrix():
            return _matrix(plot)


def _lines(plot: Lines) -> Chart:
    points = [
        {"series": name, "step": step, "x": x, "y": y}
        for name, curve in plot.series.items()
        for step, (x, y) in enumerate(curve)
    ]
    x = alt.X("x:Q", title=plot.x, scale=alt.Scale(domain=[0, plot.x_to]))
    y = alt.Y("y:Q", title=plot.y, scale=alt.Scale(domain=[0, 1]))
    tips = [_tip("x", plot.x), _tip("y", plot.y)]
    curves: alt.Chart = (
        alt.Chart(alt.InlineData(points))
        .mark_line(point=plot.marked)
        .encode(x, y, _colour(plot.series), order="step:Q", tooltip=tips)
    )
    if not plot.diagonal:
        return curves
    diagonal = alt.Chart(alt.InlineData([{"x": 0, "y": 0}, {"x": 1, "y": 1}]))
    return alt.LayerChart(
        layer=[diagonal.mark_line(color="grey", strokeDash=[4, 4]).encode(x, y), curves]
    )


def _dots(plot: Dots) -> Chart:
    points = [
        {"series": series, "name": name, "value": value}
        for series, values in plot.series.items()
        for name, value in zip(plot.names, values, strict=True)
    ]
    dots: alt.Chart = (
        alt.Chart(alt.InlineData(points))
        .mark_circle(size=90)
        .encode(
            alt.X("value:Q", title=plot.x, scale=alt.Scale(domain=[0, 1])),
            alt.Y("name:N", title=None),
            _colour(plot.series),
            tooltip=[_tip("value", plot.x)],
        )
    )
    return dots


def _matrix(plot: Matrix) -> Chart:
    cells = [
        {"truth": truth, "verdict": verdict, "count": count}
        for truth, row in plot.counts.items()
        for verdict, count in row.items()
    ]
    grid = alt.Chart(alt.InlineData(cells)).encode(
        alt.X("verdict:N", title=None, sort=None, axis=alt.Axis(labelAngle=0)),
        alt.Y("truth:N", title=None, sort=None),
    )
    shade = alt.Opacity("count:Q", legend=None, scale=alt.Scale(range=[0.05, 0.5]))
    return alt.LayerChart(
        layer=[
            grid.mark_rect(color=COLOURS[0]).encode(shade),
            grid.mark_text(size=20, color="currentColor").encode(text="count:Q"),
        ],
        height=240,
    )


def _tip(field: str, title: str) -> alt.Tooltip:
    return alt.Tooltip(f"{field}:Q", title=title, format=".3f")


def _colour(series: Iterable[str]) -> alt.Color:
    scale = alt.Scale(domain=list(series), range=list(COLOURS))
    return alt.Color("series:N", title=None, scale=scale, legend=alt.Legend(orient="bottom"))
