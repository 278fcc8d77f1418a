"""The queue: one case at a time, or as a list."""

import streamlit as st

from werdykt.dashboard import address
from werdykt.dashboard.session import named, say, several_sites
from werdykt.dashboard.views.review import listed, single


def show() -> None:
    with st.container(horizontal=True, gap="medium"):
        view = address.switch("view", say("review"), named("view_", ["case", "list"]))
        sites = {"": say("all_sites")} | {site: f"`{site}`" for site in several_sites()}
        site = address.switch("site", say("site_filter"), sites) if several_sites() else None
    if view == "list":
        single.put_back()
        listed.show(site or None)
    else:
        single.show(site or None)
