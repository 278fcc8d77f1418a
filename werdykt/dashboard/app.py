"""The script that Streamlit runs for every interaction."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from werdykt.dashboard import actions, address, browser, login, plain
from werdykt.dashboard.session import api, is_admin, of_visit, say, tongue, visit
from werdykt.dashboard.views import (
    admin,
    analyse,
    evaluation,
    files,
    history,
    learning,
    policy,
    review,
    trends,
)

Views = Mapping[str, tuple[Callable[[], None], str]]

_FOR_ALL: Views = {
    "analyse": (analyse.show, "search"),
    "review": (review.show, "gavel"),
    "history": (history.show, "history"),
    "trends": (trends.show, "monitoring"),
    "files": (files.show, "upload_file"),
    "evaluation": (evaluation.show, "fact_check"),
}
_FOR_ADMINS: Views = {
    "policy": (policy.show, "tune"),
    "learning": (learning.show, "school"),
    "admin": (admin.show, "group"),
}
_UNLISTED: Views = {"password": (admin.accounts.show_own_password, "key")}
_TONGUES = {"en": "English", "pl": "Polski"}
_HERE = Path(__file__).parent


def main() -> None:
    st.set_page_config("Werdykt", _HERE / "icon.svg", layout="wide")
    st.logo(_HERE / "logo.svg", size="large")
    st.html(_HERE / "style.css")
    unseen, page = st.container(key="unseen"), st.container()
    with page, plain.showing_failures():
        actions.perform()
        _choose_language()
        _show_page()
    with unseen:
        browser.tend_page()


def _choose_language() -> None:
    st.sidebar.radio(
        "Language · Język",
        list(_TONGUES),
        format_func=_TONGUES.__getitem__,
        horizontal=True,
        **actions.holding("language", tongue(), partial(visit().cookies.set, "language")),
    )


def _show_page() -> None:
    present = None
    try:
        present = login.identify()
    finally:
        if present is None:  # or an address would lose its page at the log-in
            _navigation(shown=False)
    if present is None:
        return
    visit().caller, visit().sites = present, api().sites()
    page = _navigation(shown=True)
    with st.sidebar:
        st.toggle(say("blur"), **actions.holding("blur", bool(plain.blurred()), plain.blur))
        login.show_account()
        if api().health().demo:
            st.info(say("demo_notice"))
    st.title(page.title, anchor=False)
    plain.show_left_messages(page.url_path)
    if page.url_path in _FOR_ADMINS and not is_admin():
        plain.alert(say("refused_forbidden"), "warning")
    else:
        page.run()


def _navigation(*, shown: bool) -> StreamlitPage:
    listed = {*_FOR_ALL, *(_FOR_ADMINS if shown and is_admin() else ())}
    pages = of_visit(address.Pages).by_name = {
        name: st.Page(
            show,
            title=say(name),
            icon=f":material/{icon}:",
            url_path=name,
            default=name == "analyse",
            visibility="visible" if name in listed else "hidden",
        )
        for name, (show, icon) in {**_FOR_ALL, **_FOR_ADMINS, **_UNLISTED}.items()
    }
    return st.navigation(
        list(pages.values()), position="sidebar" if shown else "hidden", expanded=True
    )


main()
