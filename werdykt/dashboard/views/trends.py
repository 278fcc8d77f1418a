"""This week against the last, and a period's figures. Each of them leads to its comments."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial

import streamlit as st

from werdykt.dashboard import address, charts, plain, weeks
from werdykt.dashboard.charts import Days, Figures
from werdykt.dashboard.session import api, count, named, percent, say, several_sites
from werdykt.pipelines.policy import Checks
from werdykt.records import RisingPhrase, Trends
from werdykt.verdict import CATEGORIES

_PERIODS = ("7", "30", "90", "365")
_LANGUAGES = ("pl", "en", "other")


def show() -> None:
    charts.use_styles()
    languages = {"all": say("all_languages")} | named("language_", _LANGUAGES)
    chosen = address.switch("language", say("language"), languages)
    language = None if chosen == "all" else chosen
    period = int(address.get("days", _PERIODS) or 30)
    trends = api().trends(max(period, 14), language=language)
    figures = Figures.of(trends.tallies, language)

    weeks.compare(figures)
    _show_rising(figures, trends.rising)
    st.header(say("trends_over_time"), anchor=False)
    periods = {days: say("last_days", days=days) for days in _PERIODS}
    address.switch("days", say("trends_period"), periods, str(period))
    _show_totals(figures, Days.latest(period), trends)
    _show_charts(figures, Days.latest(period))
    st.caption(say("trends_help"))
    _offer_export()


def _show_rising(figures: Figures, rising: list[RisingPhrase]) -> None:
    def chip(each: RisingPhrase) -> str:
        words = plain.tag(each.phrase, plain.blurred(), "bdi")
        href = figures.href("comments", Days.latest(7), phrase=each.phrase)
        return charts.link(f"{words} {each.before} → <b>{each.recent}</b>", href, "chip")

    st.header(say("rising_phrases"), anchor=False)
    explained = plain.tag(say("rising_help" if rising else "nothing_rising"), "quiet", "p")
    st.html(f"<div>{explained}{''.join(map(chip, rising))}</div>")


def _show_totals(figures: Figures, days: Days, trends: Trends) -> None:
    def counted(name: str, measure: str) -> str:
        return _tile(name, count(figures.sum(measure, days)), figures.href(measure, days))

    def shared(name: str, measure: str, whole: str) -> str:
        part, total = (count(figures.sum(each, days)) for each in (measure, whole))
        share, note = figures.share(measure, whole, days), f"trends_of_{whole}"
        href = figures.href(measure, days)
        return _tile(name, percent(share), href, say(note, part=part, total=total))

    waiting = address.href("history", waiting=True, language=figures.language)
    tiles = [
        counted("comments", "comments"),
        shared("trends_toxic", "toxic", "comments"),
        shared("trends_corrected", "corrected", "moderated"),
        counted("trends_unread", "unread"),
        _tile("trends_waiting", count(trends.waiting), waiting, _wait(trends.waiting_since)),
    ]
    st.html(f'<div class="tiles">{"".join(tiles)}</div>')


def _tile(name: str, value: str, href: str, note: str = "") -> str:
    return charts.link(f"{say(name)}<b>{value}</b>{plain.tag(note, 'quiet')}", href, "tile")


def _wait(since: datetime | None) -> str:
    if since is None:
        return ""
    hours, minutes = divmod(max(0, (datetime.now(UTC) - since) // timedelta(minutes=1)), 60)
    return say("trends_oldest", time=f"{hours}\xa0h" if hours else f"{minutes}\xa0min")


def _show_charts(figures: Figures, days: Days) -> None:
    def chart(
        title: str,
        names: Mapping[str, str],
        colours: Sequence[str] = charts.COLOURS,
        *,
        stacked: bool = True,
    ) -> None:
        st.subheader(say(title), anchor=False)
        if any(figures.sum(measure, days) for measure in names):
            plain.write(say(f"{title}_help"), "quiet")
            charts.counts(figures, days, names, colours, stacked=stacked)
        else:
            plain.write(say("trends_nothing"), "quiet")

    if not figures.sum("comments", days):
        plain.alert(say("trends_empty"), "warning")
        return
    labels, categories = st.columns(2, gap="medium")
    findings, people = st.columns(2, gap="medium")
    with labels:
        chart("chart_labels", named("label_", charts.LABELS), charts.LABEL_COLOURS)
    with categories:
        chart("chart_categories", named("category_", CATEGORIES))
    with findings:
        chart("chart_findings", named("", (f"check_{name}" for name in Checks.model_fields)))
    with people:
        chart("chart_people", named("trends_", ("moderated", "corrected", "unread")), stacked=False)


def _offer_export() -> None:
    today, sites = datetime.now(UTC).date(), {site: site for site in several_sites()}
    with st.expander(say("transparency"), icon=":material/download:"):
        st.caption(say("transparency_help"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            since, until = (address.day(end, say(f"filter_{end}")) for end in ("since", "until"))
            site = address.choice("site", say("filter_site"), sites, width=220) if sites else None
            until = until or today
            first, last = sorted([since or until.replace(month=1, day=1), until])
            st.download_button(
                f"CSV: {first} – {last}",
                partial(api().transparency_csv, first, last, site=site),
                f"werdykt-{first}-{last}.csv",
                icon=":material/download:",
                on_click="ignore",
            )
