"""The script that Streamlit runs for every interaction."""

import logging
from collections.abc import Callable, Mapping
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from werdykt.client import RefusedError, UnreachableError
from werdykt.dashboard import login, plain
from werdykt.dashboard.session import api, say, speaking_first
from werdykt.dashboard.views import (
    analyse,
    evaluation,
    files,
    history,
    learning,
    policy,
    review,
    trends,
)
from werdykt.records import Caller

_FOR_MODERATORS = {
    "analyse": (analyse.show, "search"),
    "review": (review.show, "gavel"),
    "history": (history.show, "history"),
    "trends": (trends.show, "monitoring"),
    "files": (files.show, "upload_file"),
    "evaluation": (evaluation.show, "fact_check"),
}
_FOR_ADMINS = {"policy": (policy.show, "tune"), "learning": (learning.show, "school")}
_HERE = Path(__file__).parent


def main() -> None:
    st.set_page_config("Werdykt", _HERE / "icon.svg", layout="wide")
    st.logo(_HERE / "logo.svg", size="large")
    st.html(_HERE / "style.css")
    st.session_state.setdefault("tongue", speaking_first())
    st.sidebar.radio(
        "Language · Język",
        ["en", "pl"],
        format_func={"en": "English", "pl": "Polski"}.get,
        key="tongue",
        horizontal=True,
    )
    try:
        if caller := login.caller():
            _show_pages(caller)
        else:  # or an alert's link would lose its page at the log-in
            st.navigation(_pages(_FOR_MODERATORS | _FOR_ADMINS), position="hidden")
    except UnreachableError:
        st.error(say("api_down"), icon=":material/cloud_off:")
        st.button(say("try_again"))
    except RefusedError as error:
        plain.alert(plain.explained(error))
    except Exception:  # Streamlit would log its text, which may quote a comment
        logging.getLogger("werdykt.dashboard").exception("The page failed")
        st.error(say("page_failed"))


def _pages(views: Mapping[str, tuple[Callable[[], None], str]]) -> list[StreamlitPage]:
    return [
        st.Page(
            show,
            title=say(name),
            icon=f":material/{icon}:",
            url_path=name,
            default=name == "analyse",
        )
        for name, (show, icon) in views.items()
    ]


def _show_pages(caller: Caller) -> None:
    page = st.navigation(_pages(_FOR_MODERATORS | (_FOR_ADMINS if caller.role == "admin" else {})))
    st.sidebar.toggle(say("blur"), key="blur")
    login.show_account(caller)
    st.session_state.update(caller=caller, sites=api().sites())
    if api().health().demo:
        st.sidebar.info(say("demo_notice"))
    st.title(page.title, anchor=False)
    plain.show_left_messages()
    page.run()


main()
