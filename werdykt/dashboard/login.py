"""Logging in, with a password or a key. A server without accounts asks for neither."""

from contextlib import suppress
from http import HTTPStatus

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import actions, address, plain
from werdykt.dashboard.session import api, caller, client, say, visit
from werdykt.loopback import is_foreign
from werdykt.records import LOCAL, Caller, Secret


def identify() -> Caller | None:
    """Who is here. If nobody who may be, the page says so."""
    try:
        present = api().caller()
    except RefusedError as error:
        if error.status != HTTPStatus.UNAUTHORIZED:
            raise
        if visit().cookies.get("session"):
            _use(None)
            plain.leave_message(say("refused_unauthorized"), "alert")
        _show_form()
        return None
    if present.role == "service":
        _log_out()
        plain.leave_message(say("service_key"), "alert")
        _show_form()
        return None
    # The API sees only this process, on loopback, so its guard against other hosts is repeated.
    if present.name == LOCAL and is_foreign(st.context.headers):
        st.error(say("only_localhost"))
        return None
    return present


def show_account() -> None:
    if caller().name != LOCAL:
        plain.write(f"{caller().name} · {say(f'role_{caller().role}')}", "quiet")
        address.link(say("change_password"), "password")
        actions.button(say("log_out"), _log_out)


def log_in(name: str, secret: str) -> None:
    """A password may look like a key, and a password manager may put a name beside a key."""
    name = name.strip()
    if not name or secret.startswith("wk_"):
        try:
            with client(secret.strip()) as holder:
                return start(holder.log_in_by_key())
        except RefusedError as error:
            if not name:
                raise error.because("bad_key") from None
    return start(api().log_in(name, secret, device=visit().cookies.get("device")))


def start(session: Secret) -> None:
    if (before := visit().caller) and before.name != session.name:
        visit().states.clear()
    _use(session.token)
    if session.device:
        visit().cookies.set("device", session.device)


def _show_form() -> None:
    _, middle, _ = st.columns([1, 2, 1])
    with middle:
        st.title(say("log_in"), anchor=False)
        plain.show_left_messages()
        with actions.form("login") as form:
            st.text_input(
                say("name"),
                key=form.field("name"),
                placeholder=say("name_hint"),
                autocomplete="username",
            )
            st.text_input(
                say("password_or_key"),
                key=form.field("secret"),
                type="password",
                autocomplete="current-password",
            )
            form.submit(say("log_in"), log_in, type="primary")


def _log_out() -> None:
    """The browser forgets the log-in even if the API cannot be told."""
    leaving = api()
    _use(None)
    with suppress(RefusedError), leaving:
        leaving.log_out()


def _use(token: str | None) -> None:
    visit().api = client(token)
    visit().cookies.set("session", token)
