"""An evaluation's report: what a site would feel, and then the charts, figures and comments."""

import streamlit as st

from werdykt.dashboard import actions, address, cards, plain
from werdykt.dashboard.session import number, say, voice
from werdykt.evalset.charts import charts
from werdykt.evalset.report import Report, Shelf, ShownComment
from werdykt.evalset.views import wording
from werdykt.evalset.views.tables import tables
from werdykt.evalset.voice import Voice

_A_PAGE = 25  # comments


def show_report(report: Report) -> None:
    tell = voice()
    if note := wording.note(report, tell):
        plain.write(note)
    for warning in wording.warnings(report, tell):
        plain.alert(warning, "warning")
    _show_outlook(report, tell)
    st.header(tell("in_short"), anchor=False)
    plain.write(tell("about_findings"), "quiet")
    findings = (plain.tag(each, "", "li") for each in wording.findings(report, tell))
    st.html(f"<ul>{''.join(findings)}</ul>")
    plain.write(wording.models(report, tell), "quiet")
    views = {"charts": _show_charts, "figures": _show_figures, "comments": _show_comments}
    labels = {name: say(f"report_{name}") for name in views}
    views[address.switch("view", say("report_part"), labels)](report, tell)


def _show_outlook(report: Report, tell: Voice) -> None:
    if not report.outlook:
        plain.alert(say("no_outlook"), "warning")
        return
    st.header(tell("outlook"), anchor=False)
    tiles = wording.tiles(report.outlook, tell)
    for column, tile in zip(st.columns(len(tiles), border=True), tiles, strict=True):
        column.metric(tile.title, tile.figure)
        column.html(plain.tag(tile.meaning, "quiet"))
    plain.write(" ".join(wording.assumptions(report, report.outlook, tell)))


def _show_charts(report: Report, tell: Voice) -> None:
    drawn = list(charts(report, tell.tongue).items())
    for first in range(0, len(drawn), 2):
        pair = drawn[first : first + 2]
        for column, (title, chart) in zip(st.columns(2, gap="large"), pair, strict=False):
            column.html(plain.tag(title, "table-title") + plain.tag(chart.description, "quiet"))
            column.altair_chart(chart, width="stretch", height=360)


def _show_figures(report: Report, tell: Voice) -> None:
    for chapter, its_tables in tables(report, tell).items():
        st.subheader(chapter, anchor=False)
        for table in its_tables:
            plain.table(table.title, table.header, table.rows, table.note)


def _show_comments(report: Report, tell: Voice) -> None:
    labels = {name: f"{tell(f'shelf_{name}')} ({each.total})" for name, each in report.browser}
    shelf: Shelf = getattr(report.browser, address.switch("shelf", say("report_comments"), labels))
    plain.write(tell("about_shelves"), "quiet")
    if len(shelf.shown) < shelf.total:
        plain.alert(say("not_all_quoted", shown=len(shelf.shown), total=shelf.total), "warning")
    starts = range(0, len(shelf.shown), _A_PAGE)
    first = int(address.get("after", set(map(str, starts))) or 0)
    page = shelf.shown[first : first + _A_PAGE]
    if not page:
        return
    plain.reveal(f"comments from {first}")
    plain.write(
        say("quoted_range", first=first + 1, last=first + len(page), total=len(shelf.shown))
    )
    for comment in page:
        _show_comment(comment, tell)
    with st.container(horizontal=True):
        for label, start in (("earlier_quotes", first - _A_PAGE), ("more_quotes", first + _A_PAGE)):
            if start in starts:
                actions.button(say(label), address.put, "after", start)


def _show_comment(comment: ShownComment, tell: Voice) -> None:
    facts = [
        say("score_is", score=number(comment.score)),
        *([say(f"would_{comment.action}")] if comment.action else []),
        tell("labelled_toxic" if comment.toxic else "labelled_clean").capitalize(),
        tell("row", number=comment.row).capitalize(),
    ]
    text = plain.highlighted(comment.text + "…" * comment.cut, comment.spans)
    with st.container(border=True):
        st.html(cards.badge(comment.label) + plain.chips(facts) + text)
