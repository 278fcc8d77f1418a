"""A verdict on the page."""

from collections.abc import Mapping
from html import escape

import streamlit as st

from werdykt.dashboard import address, plain
from werdykt.dashboard.session import api, number, phrases, say, several_sites, tongue
from werdykt.pipelines.policy import SELF_HARM, Policy
from werdykt.records import LOCAL, Background, Entry, StoredVerdict
from werdykt.text.markup import render
from werdykt.verdict import Notice, Verdict

# Each label has a shape as well as a colour.
SIGNS = {"toxic": "▲", "borderline": "◆", "non-toxic": "✓", "failed": "✕"}
_READERS = ("screen", "second_reader", "judge", "site")
_OBJECTIONS = 5  # the timeline has the rest
_READABLE = 5000  # characters shown a second time, without their markup


def badge(label: str | None) -> str:
    name = label or "failed"
    return plain.tag(f"{SIGNS[name]} {say(f'label_{name}')}", f"badge {name}", "span")


def summary(verdict: Verdict) -> None:
    """The label, the comment with its highlights, and the reason."""
    rest = verdict.score_of_rest
    facts = [
        say("score_is", score=number(verdict.score)),
        *([] if rest is None else [say("rest_is", score=number(rest))]),
        say(f"action_{verdict.action}"),
        say(f"by_{verdict.decided_by}"),
        *([verdict.language.upper()] if verdict.language else []),
        *([say("ironic")] if verdict.ironic else []),
    ]
    reason = plain.worded(verdict.error) if verdict.error else verdict.rationale or ""
    parts = [
        badge(verdict.label),
        plain.chips(facts),
        comment(verdict),
        plain.tag(reason, f"prose {plain.blurred() if verdict.spans else ''}"),
    ]
    if (readable := render(verdict.text[:_READABLE]).visible.text) != verdict.text[:_READABLE]:
        seen = f"{say('as_readers_see')}: {readable.strip()}"
        parts.append(plain.tag(seen, f"prose context {plain.blurred()}"))
    warnings = [
        *(finding.message for finding in verdict.findings if finding.message not in reason),
        *(plain.worded(w) for w in verdict.warnings if w.code != "quoted_threat"),  # a finding too
    ]
    st.html("".join([*parts, *(plain.note(text, "warning") for text in warnings)]))


def comment(verdict: Verdict) -> str:
    found = [span for finding in verdict.findings for span in finding.spans]
    return plain.highlighted(verdict.text, [*verdict.spans, *found])


def support(verdict: Verdict) -> None:
    """What to do for an author who may harm themselves. An edit keeps the reason alone."""
    if verdict.found(SELF_HARM) or any(r.code == SELF_HARM for r in verdict.review_reasons):
        authors = verdict.language if verdict.language in ("pl", "en") else tongue()
        lines = getattr(api().help_lines(), authors)
        plain.alert(f"{say('self_harm_advice')}\n\n{say('help_lines_are')}: {lines}", "warning")


def card(verdict: Verdict) -> None:
    words, chart = st.columns([5, 3], gap="large")
    with words:
        summary(verdict)
        support(verdict)
        review_reasons(verdict)
    with chart:
        categories(verdict)


def review_reasons(verdict: Verdict) -> None:
    if verdict.review_reasons:
        st.html(f"{plain.tag(say('why_review'), 'quiet', 'span')} {reason_chips(verdict)}")


def reason_chips(verdict: Verdict) -> str:
    return plain.chips(map(_in_our_words, verdict.review_reasons))


def categories(verdict: Verdict) -> None:
    signals = [(name, score) for name, score in verdict.signals if score is not None]
    plain.bars((say(f"category_{name}"), score) for name, score in [*verdict.categories, *signals])
    if (split := verdict.disagreement) and split.high is not None:
        plain.write(say("disagreement_is", low=number(split.low), high=number(split.high)), "quiet")


def depth(verdict: Verdict) -> None:
    """Which models read it, and what a deep analysis adds."""
    readers = ((part, getattr(verdict.models, part)) for part in _READERS)
    if named := [f"{say(f'model_{part}')}: {name}" for part, name in readers if name]:
        plain.write(" · ".join(named), "quiet")
    if opinion := verdict.opinion:
        st.caption(say("judge_said", score=number(opinion.score), trust=number(opinion.trust)))
        if opinion.rationale and opinion.rationale != verdict.rationale:
            plain.write(opinion.rationale, plain.blurred())
        if argued := opinion.reasoning:
            for key, case in (
                ("case_for", argued.case_for_toxic),
                ("case_against", argued.case_for_non_toxic),
            ):
                plain.write(f"{say(key)}: {case or '–'}", plain.blurred())
    if len(verdict.sentences or ()) > 1:
        st.caption(say("by_sentence"))
        plain.bars(
            ((verdict.text[s.start : s.end], s.score) for s in verdict.sentences or ()),
            plain.blurred(),
        )
    if tried := [span for span in verdict.spans if span.score_without is not None]:
        st.caption(say("without_words"))
        plain.bars(((span.text, span.score_without) for span in tried), plain.blurred())


def origin(verdict: StoredVerdict) -> str:
    """Where the comment comes from, and what it answers. Its time is the link to its case."""
    case = address.href("history", case=verdict.verdict_id)
    facts = [plain.link(f"{verdict.received_at:%Y-%m-%d %H:%M} UTC", case)]
    site = verdict.site if several_sites() else None
    if site:
        facts.append(escape(f"{say('site')}: {site}"))
    for key, value in {"author": verdict.author, "thread": verdict.thread}.items():
        if value:
            others = address.href("history", site=site, **{key: value})
            facts.append(f"{say(key)}: {plain.link(value, others)}")
    if verdict.ref:
        facts.append(escape(f"{say('ref')}: {verdict.ref}"))
    if verdict.url and verdict.url.startswith(("https://", "http://")):
        facts.append(plain.link(say("open_on_site"), verdict.url, elsewhere=True))
    parent = verdict.context and f"{say('in_reply_to')}: {verdict.context[:1000]}"
    line = f'<div class="prose origin">{" · ".join(facts)}</div>'
    return line + (plain.tag(parent, "prose context") if parent else "")


def earlier_wordings(background: Background) -> None:
    for wording in background.earlier_wordings:
        plain.write(f"{say('earlier_wording')}: {wording}", f"context {plain.blurred()}")


def objections(verdict: StoredVerdict, rules: Mapping[str, str]) -> str:
    """What its author and its readers have said of it: notices of illegal content first."""

    def note(entry: Entry) -> str:
        title = say("why_illegal" if entry.illegal else f"why_{entry.kind}")
        wish = entry.label and say("should_be", label=say(f"label_{entry.label}").lower())
        said = " · ".join(filter(None, [title, wish, _rule(entry, rules), entry.reason]))
        return plain.note(said, "alert" if entry.illegal else "warning")

    told = [
        entry
        for entry in verdict.history
        if entry.kind in ("disputed", "reported")
        and (entry.reason or entry.rule or entry.label or entry.illegal)
    ]
    told.sort(key=lambda entry: (not entry.illegal, entry.kind != "disputed"))
    return "".join(map(note, told[:_OBJECTIONS]))


def timeline(entries: list[Entry], rules: Mapping[str, str]) -> None:
    lines = []
    for entry in entries:
        wording = "voted" if entry.kind == "voted" else "label"  # spam is rejected, but not toxic
        facts = [
            f"{entry.at:%Y-%m-%d %H:%M}",
            say(f"did_{entry.kind}"),
            person(entry.by),
            entry.via and say("on_the_site", key=entry.via),
            say("said_illegal") if entry.illegal else None,
            entry.label and say(f"{wording}_{entry.label}"),
            entry.action and say(f"action_{entry.action}"),
            None if entry.score is None else say("score_is", score=number(entry.score)),
            entry.model,
            _rule(entry, rules),
            entry.reason,
        ]
        lines.append(" · ".join(filter(None, facts)))
    plain.write("\n".join(lines), "quiet")


def person(name: str) -> str:
    return say("the_owner") if name == LOCAL else name


def _rule(entry: Entry, rules: Mapping[str, str]) -> str | None:
    return entry.rule and (rules.get(entry.rule) or Policy().wording(entry.rule, tongue()))


def _in_our_words(reason: Notice) -> str:
    """In the moderator's language; the message is in the comment's."""
    key = f"why_{reason.code}"
    return say(key) if key in phrases().phrases else reason.message
