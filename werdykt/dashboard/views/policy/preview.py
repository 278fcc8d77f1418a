"""What a policy would have done to recent comments."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import streamlit as st

from werdykt.dashboard import address, plain
from werdykt.dashboard.session import percent, say
from werdykt.pipelines.policy import Policy
from werdykt.records import Change, Preview
from werdykt.verdict import Action, Label


def show(preview: Preview, policy: Policy) -> None:
    plain.reveal(f"preview {id(preview)}")
    if not preview.comments:
        st.info(say("preview_empty"))
        return
    st.header(say("preview_title", count=preview.comments), anchor=False)
    left, right = st.columns(2, gap="large")
    with left:
        _show_counts("action", get_args(Action), preview.before, preview.after)
    with right:
        _show_counts("label", get_args(Label), preview.labels_before, preview.labels_after)
    _show_loads(preview, policy)
    _show_changes("actions_change", preview.changes, preview.changed)
    _show_changes("labels_change", preview.relabellings, preview.relabelled)


def _show_counts(
    kind: str, names: Sequence[str], before: Mapping[Any, int], after: Mapping[Any, int]
) -> None:
    counts = ((name, before.get(name, 0), after.get(name, 0)) for name in names)
    rows = [
        (say(f"{kind}_{name}"), str(old), str(new), f"{new - old:+}" if new != old else "–")
        for name, old, new in counts
    ]
    plain.table(say(kind), ("", say("in_force"), say("your_change"), say("difference")), rows)


def _show_loads(preview: Preview, policy: Policy) -> None:
    rows = [
        (
            say(f"option_{load.method}") + " ✓" * (load.method == policy.sets),
            f"{load.queued_a_day:.0f}",
            f"{load.overflow_a_day:.0f}",
            percent(load.achieved),
        )
        for load in preview.loads
    ]
    header = [say(name) for name in ("sets", "queued_a_day", "overflow_a_day", "achieved")]
    plain.table(say("queue"), header, rows, say("promised", share=percent(1 - policy.miss_rate)))


def _show_changes(title: str, changes: Sequence[Change], total: int) -> None:
    lines = [plain.tag(say(title, count=total), "table-title"), *map(_line, changes)]
    if total > len(changes):
        lines.append(plain.tag(say("list_is_cut", shown=len(changes), total=total), "quiet"))
    st.html("".join(lines))


def _line(change: Change) -> str:
    pairs = {
        "action_": (change.before, change.after),
        "label_": (change.label_before, change.label_after),
    }
    moves = [
        f"{say(f'{kind}{a}')} → {say(f'{kind}{b}')}" for kind, (a, b) in pairs.items() if a != b
    ]
    text = plain.tag(change.text[:300], f"prose {plain.blurred()}", "span")
    case = plain.link(say("open_case"), address.href("history", case=change.verdict_id))
    return f"<div>{plain.chips(moves)}{text} {case}</div>"
