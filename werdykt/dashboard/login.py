"""Logging in, with a password or a key. A server without accounts asks for neither."""

from http import HTTPStatus

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import plain
from werdykt.dashboard.session import api, say, use_key
from werdykt.loopback import is_foreign
from werdykt.records import Caller


def caller() -> Caller | None:
    """Who is here. If nobody who may be, the page says so."""
    try:
        present = api().caller()
    except RefusedError as error:
        if error.status != HTTPStatus.UNAUTHORIZED:
            raise
        _show_form()
        return None
    if present.role == "service":
        use_key(None)
        plain.leave_message(say("service_key"), "alert")
        _show_form()
        return None
    # The API sees only this process, on loopback, so its guard against other hosts is repeated.
    if is_foreign(st.context.headers) and not st.session_state.get("logged_in"):
        st.error(say("only_localhost"))
        return None
    return present


def show_account(present: Caller) -> None:
    if st.session_state.get("logged_in"):
        with st.sidebar:
            plain.write(f"{present.name} · {say(f'role_{present.role}')}", "quiet")
            st.button(say("log_out"), on_click=_log_out)


def _show_form() -> None:
    _, middle, _ = st.columns([1, 2, 1])
    with middle:
        st.title(say("log_in"), anchor=False)
        plain.show_left_messages()
        with st.form("login"):
            st.text_input(
                say("name"), key="login_name", placeholder=say("name_hint"), autocomplete="username"
            )
            st.text_input(
                say("password_or_key"),
                key="login_secret",
                type="password",
                autocomplete="current-password",
            )
            st.form_submit_button(say("log_in"), type="primary", on_click=_log_in)


@plain.reporting_failures()
def _log_in() -> None:
    name, secret = st.session_state.login_name.strip(), st.session_state.login_secret
    is_key = not name or secret.startswith("wk_")
    use_key(secret.strip() if is_key else api().log_in(name, secret).token)
    st.session_state.logged_in = api().caller().role != "service"


def _log_out() -> None:
    with plain.reporting_failures():
        api().log_out()
    for key in set(st.session_state) - {"tongue"}:
        del st.session_state[key]
