"""What an admin has left to do before a site is moderated."""

import streamlit as st

from werdykt.dashboard import address, plain
from werdykt.dashboard.session import api, is_admin, say


def show() -> None:
    """Until the site is connected and has sent a comment."""
    if not is_admin() or api().health().demo:
        return
    keys = [key for key in api().api_keys() if key.role == "service"]
    if (connected := bool(keys)) and (sent := bool(api().search(limit=1).items)):
        return
    steps = {
        "account": (bool(api().users()), address.href("admin", section="users")),
        "key": (connected, address.href("admin", section="keys")),
        "alerts": (bool(api().channels()), address.href("admin", section="alerts")),
        "policy": (bool(api().policy().version), address.href("policy", section="rules")),
        "comment": (connected and sent, address.href("history")),
    }
    items = (
        f'<li class="{"done" * done}">{"✓ " * done}{plain.link(say(f"step_{name}"), target)} '
        f"{plain.tag(say(f'step_{name}_why'), '', 'span')}</li>"
        for name, (done, target) in steps.items()
    )
    with st.expander(say("first_steps"), expanded=True, icon=":material/flag:"):
        st.html(f'<ol class="steps">{"".join(items)}</ol>')
