"""Reading, comparing and restoring the policy's versions. Version 0 is the defaults."""

from functools import partial

import streamlit as st

from werdykt.dashboard import actions, address, cards, plain
from werdykt.dashboard.session import api, say
from werdykt.dashboard.views.policy.draft import differences, flat, shown
from werdykt.pipelines.policy import Policy


def show(saved: Policy) -> None:
    names = {
        str(one.version): f"{one.version} · {one.at:%Y-%m-%d %H:%M} UTC · {cards.person(one.by)}"
        for one in api().policy_versions()
    } | {"0": f"0 · {say('defaults')}"}
    left, right = st.columns(2, gap="large")
    with left:
        chosen = _choose("version", names, max(0, (saved.version or 0) - 1))
    with right:
        against = _choose("against", names, saved.version or 0)
    values = flat(api().policy(chosen))
    if rows := differences(values, flat(api().policy(against))):
        header = say("setting"), *(f"{say('version')} {each}" for each in (chosen, against))
        plain.table(say("differences"), header, rows, kind="words")
    else:
        st.info(say("no_differences"))
    if chosen != saved.version:
        question = say("restore_version", version=chosen)
        actions.confirmed(say("restore"), question, _restore, chosen, saved.version)
    with st.expander(say("read_version", version=chosen)):
        whole = [(say(name), shown(name, value)) for name, value in values.items()]
        plain.table(
            f"{say('version')} {chosen}", (say("setting"), say("value")), whole, kind="words"
        )


def _choose(name: str, versions: dict[str, str], default: int) -> int:
    value = address.get(name, versions) or str(default)
    actions.choice(f"?{name}", say(name), versions, value, partial(address.put, name))
    return int(value)


def _restore(version: int, in_force: int) -> None:
    saved = api().change_policy(api().policy(version).but(version=in_force))
    plain.leave_message(say("policy_saved", version=saved.version))
