"""Users and keys."""

from functools import partial
from typing import get_args

import streamlit as st

from werdykt.client import RefusedError
from werdykt.dashboard import actions, login, plain
from werdykt.dashboard.actions import Form
from werdykt.dashboard.session import api, caller, named, say
from werdykt.dashboard.views.admin import secret
from werdykt.records import DEFAULT_SITE, Account, Role


def show_first_account() -> None:
    """Any account locks the server, so the first must be one that can come back here."""
    st.info(say("first_account"))
    with actions.form("first account") as form:
        st.text_input(say("name"), key=form.field("name"), autocomplete="username")
        _ask_for_password(form, twice=True)
        form.submit(say("create_and_log_in"), _create_first, type="primary")


def show_users() -> None:
    for user in api().users():
        if not user.revoked_at:
            _show_user(user)
    st.header(say("add_user"), anchor=False)
    with actions.form("new user") as form:
        st.text_input(say("name"), key=form.field("name"), autocomplete="off")
        form.choice("role", say("role"), named("role_", ["moderator", "admin"]))
        _ask_for_password(form)
        form.submit(say("add_user"), _create_user, type="primary")
    st.caption(say("roles_help"))


def show_keys() -> None:
    secret.show()
    for key in api().api_keys():
        if not key.revoked_at:
            _show_key(key)
    st.header(say("add_key"), anchor=False)
    with actions.form("new key") as form:
        st.text_input(say("name"), key=form.field("name"), placeholder="forum", autocomplete="off")
        st.text_input(
            say("site_filter"), key=form.field("site"), placeholder=DEFAULT_SITE, autocomplete="off"
        )
        st.caption(say("site_help"))
        form.choice("role", say("role"), named("role_", get_args(Role)))
        st.checkbox(say("may_decide_help"), key=form.field("may_decide"))
        form.submit(say("add_key"), _create_key, type="primary")


def show_own_password() -> None:
    with actions.form("own password") as form:
        old = form.field("old")
        st.text_input(
            say("old_password"), key=old, type="password", autocomplete="current-password"
        )
        _ask_for_password(form, twice=True)
        form.submit(say("change_password"), _change_own_password, type="primary")
    st.caption(say("own_password_help"))


def _show_user(user: Account) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        plain.write(f"{user.name} · {say(f'role_{user.role}')}")
        if user.name == caller().name:
            st.caption(say("that_is_you"), width="content")
            return
        other: Role = "moderator" if user.role == "admin" else "admin"
        actions.button(say(f"make_{other}"), _change_role, user.name, other)
        with st.popover(say("new_password")), actions.form(f"password {user.name}") as form:
            _ask_for_password(form)
            form.submit(say("save"), _set_password, user.name, type="primary")
        question = say("revoke_user", name=user.name)
        actions.confirmed(say("delete"), question, api().revoke_user, user.name)


def _show_key(key: Account) -> None:
    facts = [key.name, say(f"role_{key.role}"), f"{say('site')}: {key.site}"]
    facts += [say("may_decide")] * key.may_decide + [f"{key.created_at:%Y-%m-%d}"]
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        plain.write(" · ".join(facts))
        if key.name == caller().name:
            st.caption(say("that_is_you"), width="content")
        else:
            question = say("revoke_key", name=key.name)
            actions.confirmed(say("revoke"), question, api().revoke_key, key.name)


def _ask_for_password(form: Form, *, twice: bool = False) -> None:
    ask = partial(st.text_input, type="password", autocomplete="new-password")
    ask(say("new_password"), key=form.field("password"), placeholder=say("password_hint"))
    if twice:
        ask(say("password_again"), key=form.field("again"))


def _check_same(password: str, again: str) -> None:
    if password != again:
        raise RefusedError(422, "passwords_differ", "The two passwords differ.")


def _create_first(name: str, password: str, again: str) -> None:
    _check_same(password, again)
    api().create_user(name.strip(), password, "admin")
    login.log_in(name, password)
    plain.leave_message(say("user_added", name=name))


def _create_user(name: str, role: Role, password: str) -> None:
    user = api().create_user(name.strip(), password, role)
    plain.leave_message(say("user_added", name=user.name))


def _change_role(name: str, role: Role) -> None:
    api().change_user(name, role=role)


def _set_password(name: str, password: str) -> None:
    api().change_user(name, password=password)
    plain.leave_message(say("password_set", name=name))


def _change_own_password(old: str, password: str, again: str) -> None:
    _check_same(password, again)
    try:
        login.start(api().change_password(old, password))
    except RefusedError as error:
        raise (error.because("old_password") if error.code == "bad_login" else error) from None
    plain.leave_message(say("password_set", name=caller().name))


def _create_key(name: str, site: str, role: Role, may_decide: bool) -> None:
    try:
        key = api().create_key(name.strip(), role, site=site.strip() or None, may_decide=may_decide)
    except RefusedError as error:
        raise (error.because("bad_site") if error.code == "invalid_request" else error) from None
    secret.keep(key.name, key.token)
    for warning in key.warnings:
        plain.leave_message(plain.worded(warning), "warning")
