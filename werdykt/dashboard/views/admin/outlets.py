"""Where news goes: alerts to people, and webhooks to programs."""

from typing import get_args

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import actions, plain
from werdykt.dashboard.session import api, named, say, tongue, visit
from werdykt.dashboard.views.admin import secret
from werdykt.records import Alert, Channel, Webhook

_ADDRESSES = (
    "mailtos://USER:PASSWORD@example.org:587?smtp=smtp.example.org&to=ania@example.org",
    "https://hooks.slack.com/services/…",
    "https://discord.com/api/webhooks/…",
    "tgram://BOT_TOKEN/CHAT_ID",
)
_EVENTS = {"verdict.*": "verdicts", "alert.*": "alerts", "job.finished": "jobs"}
_DELIVERIES_SHOWN = 10


def show_alerts() -> None:
    st.caption(say("alerts_help"))
    for channel in api().channels():
        _show_channel(channel)
    st.header(say("add_channel"), anchor=False)
    with actions.form("new channel") as form:
        st.text_input(say("address"), key=form.field("url"), type="password", autocomplete="off")
        plain.write("\n".join([say("for_example"), *_ADDRESSES]), "quiet")
        with st.container(horizontal=True, gap="medium"):
            for event in get_args(Alert):
                st.checkbox(say(f"alert_{event}"), value=True, key=form.field(event))
        form.choice("site", say("site_filter"), {"": say("all_sites")} | _sites())
        languages = named("language_", dict.fromkeys([tongue(), "pl", "en"]))
        form.choice("language", say("language"), languages)
        st.checkbox(say("with_text"), key=form.field("with_text"))
        form.submit(say("add_channel"), _add_channel, type="primary")


def show_webhooks() -> None:
    st.caption(say("webhooks_help"))
    secret.show()
    for webhook in api().webhooks():
        _show_webhook(webhook)
    st.header(say("add_webhook"), anchor=False)
    with actions.form("new webhook") as form:
        st.text_input(say("address"), key=form.field("url"), placeholder="https://")
        form.choice("site", say("site_filter"), _sites())
        kinds = {pattern: say(f"events_{name}") for pattern, name in _EVENTS.items()}
        form.choice("events", say("events"), {"": say("events_all")} | kinds)
        form.submit(say("add_webhook"), _add_webhook, type="primary")


def _show_channel(channel: Channel) -> None:
    facts = [
        ", ".join(say(f"alert_{event}") for event in channel.events),
        channel.site or say("all_sites"),
        say(f"language_{channel.language}"),
        *([say("last_sent", at=f"{channel.sent_at:%Y-%m-%d %H:%M}")] if channel.sent_at else []),
    ]
    with st.container(border=True):
        st.html(plain.tag(channel.address, "prose") + plain.tag(" · ".join(facts), "prose quiet"))
        if channel.failure:
            plain.alert(say("channel_fails", reason=channel.failure))
        with st.container(horizontal=True):
            actions.button(say("send_test"), _send_test, channel.id)
            question = say("remove_outlet", name=channel.address)
            actions.confirmed(say("delete"), question, api().remove_channel, channel.id)


def _show_webhook(webhook: Webhook) -> None:
    facts = [
        say("webhook_paused" if webhook.disabled else "webhook_on"),
        f"{say('site')}: {webhook.site}",
        ", ".join(webhook.events or [say("events_all")]),
    ]
    with st.container(border=True):
        st.html(plain.tag(webhook.url, "prose") + plain.tag(" · ".join(facts), "prose quiet"))
        if deliveries := api().deliveries(webhook.id)[:_DELIVERIES_SHOWN]:
            rows = [
                (f"{d.at:%Y-%m-%d %H:%M}", str(d.sequence), f"{'✕✓'[d.delivered]} {d.outcome}")
                for d in deliveries
            ]
            plain.table(say("deliveries"), ("UTC", say("event_number"), say("outcome")), rows)
        with st.container(horizontal=True):
            switch = say("resume" if webhook.disabled else "pause")
            actions.button(switch, _pause, webhook.id, not webhook.disabled)
            question = say("remove_outlet", name=webhook.url)
            actions.confirmed(say("delete"), question, api().remove_webhook, webhook.id)


def _sites() -> dict[str, str]:
    return {site: site for site in visit().sites}


def _add_channel(url: str, site: str, language: str, with_text: bool, **wanted: bool) -> None:
    if not (events := [event for event, ticked in wanted.items() if ticked]):
        raise RefusedError(422, "no_alerts", "Choose at least one kind of alert.")
    choices = {"site": site or None, "language": language, "with_text": with_text}
    api().add_channel(url.strip(), events=events, **choices)
    plain.leave_message(say("channel_added"))


def _send_test(channel: int) -> None:
    api().test_channel(channel)
    plain.leave_message(say("test_sent"))


def _add_webhook(url: str, site: str, events: str) -> None:
    try:
        webhook = api().add_webhook(url.strip(), site=site, events=[events] if events else None)
    except RefusedError as error:
        raise (error.because("bad_url") if error.code == "invalid_request" else error) from None
    secret.keep(webhook.url, webhook.secret or "")


def _pause(webhook: int, paused: bool) -> None:
    api().change_webhook(webhook, disabled=paused)
