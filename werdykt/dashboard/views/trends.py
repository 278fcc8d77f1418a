"""Labels and categories over time, rising phrases, the queue, and how often the model is wrong."""

from datetime import UTC, datetime, timedelta
from functools import partial

import streamlit as st

from werdykt.dashboard import charts, plain
from werdykt.dashboard.session import api, named, say, several_sites
from werdykt.pipelines.policy import Checks
from werdykt.records import Trends
from werdykt.verdict import CATEGORIES

_WORK = ("queued", "decided", "overturned", "expired_unread")


def show() -> None:
    _show_charts()
    _offer_export()


def _show_charts() -> None:
    periods = {days: say("last_days", days=days) for days in (7, 30, 90, 365)}
    languages = {"": say("all_languages")} | named("language_", ["pl", "en", "other"])
    with st.container(horizontal=True, gap="large"):
        period = st.radio(
            say("days"), periods, 1, periods.get, horizontal=True, label_visibility="collapsed"
        )
        language = st.radio(
            say("language"),
            languages,
            0,
            languages.get,
            horizontal=True,
            label_visibility="collapsed",
        )
    trends = api().trends(period)
    days = charts.by_day(tally for tally in trends.tallies if language in ("", tally.language))
    if not days:
        st.info(say("trends_empty"), icon=":material/monitoring:")
        return
    _show_totals(days, trends)

    labels, categories = st.columns(2, gap="large")
    with labels:
        st.subheader(say("labels_a_day"), anchor=False)
        charts.stacked_labels(days)
    with categories:
        st.subheader(say("categories_a_day"), anchor=False)
        seen = [name for name in CATEGORIES if any(counts[name] for counts in days.values())]
        charts.lines({say(f"category_{name}"): _of(days, name) for name in seen})
    work, rising = st.columns(2, gap="large")
    with work:
        st.subheader(say("work_a_day"), anchor=False)
        charts.lines({say(f"tally_{name}"): _of(days, name) for name in _WORK})
    with rising:
        st.subheader(say("rising_phrases"), anchor=False)
        st.caption(say("rising_help" if trends.rising else "nothing_rising"))
        phrases = (
            plain.tag(f"{p.phrase}  {p.before} → {p.recent}", f"chip {plain.blurred()}", "span")
            for p in trends.rising
        )
        st.html(f"<div>{''.join(phrases)}</div>")
    _show_findings(days)


def _offer_export() -> None:
    today, sites = datetime.now(UTC).date(), several_sites()
    with st.expander(say("transparency"), icon=":material/download:"):
        st.caption(say("transparency_help"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            this_year = today.replace(month=1, day=1), today
            days = (
                st.date_input(say("transparency_period"), this_year, format="YYYY-MM-DD")
                or this_year
            )
            site = (
                st.selectbox(say("site_filter"), sites, None, placeholder=say("any"))
                if sites
                else None
            )
            st.download_button(
                "CSV",
                partial(api().transparency_csv, days[0], days[-1], site=site),
                f"werdykt-{days[0]}-{days[-1]}.csv",
                icon=":material/download:",
                on_click="ignore",
            )


def _show_findings(days: charts.ByDay) -> None:
    measures = (f"check_{name}" for name in Checks.model_fields)
    if found := {say(m): _of(days, m) for m in measures if any(_of(days, m).values())}:
        st.subheader(say("findings_a_day"), anchor=False)
        charts.lines(found)


def _of(days: charts.ByDay, measure: str) -> dict[str, float]:
    return {day: counts[measure] for day, counts in days.items()}


def _show_totals(days: charts.ByDay, trends: Trends) -> None:
    def share(part: str, whole: float) -> str:
        return f"{sum(_of(days, part).values()) / whole:.0%}" if whole else "–"

    total, oldest = sum(map(charts.comments, days.values())), trends.queue.oldest
    figures = {
        "comments": str(total),
        "share_toxic": share("toxic", total),
        "waiting": str(trends.queue.waiting),
        "oldest_case": f"{(datetime.now(UTC) - oldest) / timedelta(hours=1):.0f} h"
        if oldest
        else "–",
        "expired_unread": f"{sum(_of(days, 'expired_unread').values()):.0f}",
        "overturned": share("overturned", sum(_of(days, "decided").values())),
    }
    for column, (key, value) in zip([*st.columns(3), *st.columns(3)], figures.items(), strict=True):
        column.metric(say(key), value, border=True)
