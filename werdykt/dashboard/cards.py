"""A verdict on the page."""

from html import escape

import streamlit as st

from werdykt.dashboard import plain
from werdykt.dashboard.session import api, number, phrases, say, several_sites
from werdykt.pipelines import checks
from werdykt.pipelines.policy import SELF_HARM, Policy
from werdykt.records import Background, Entry, StoredVerdict
from werdykt.text.markup import render
from werdykt.verdict import Notice, Verdict

# Each label has a shape as well as a colour.
SIGNS = {"toxic": "▲", "borderline": "◆", "non-toxic": "✓", "failed": "✕"}
_READERS = ("screen", "second_reader", "judge", "site")
_NOTICES = 5  # the timeline has the rest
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
    reason = verdict.error.message if verdict.error else verdict.rationale or ""
    found = [span for finding in verdict.findings for span in finding.spans]
    st.html(
        badge(verdict.label)
        + plain.chips(facts)
        + plain.highlighted(verdict.text, [*verdict.spans, *found])
        + plain.tag(reason, f"prose {plain.blurred() if verdict.spans else ''}")
    )
    if (readable := render(verdict.text[:_READABLE]).visible.text) != verdict.text[:_READABLE]:
        plain.write(f"{say('as_readers_see')}: {readable.strip()}", f"context {plain.blurred()}")
    for finding in verdict.findings:  # the rationale may be in another language
        if (message := checks.message(finding.check, finding.kind, phrases().tongue)) not in reason:
            plain.alert(message, "warning")
    for warning in verdict.warnings:
        if warning.code != "quoted_threat":  # a finding says so
            plain.alert(warning.message, "warning")


def support(verdict: Verdict) -> None:
    """What to do for an author who may harm themselves. An edit keeps the reason alone."""
    if verdict.found(SELF_HARM) or any(r.code == SELF_HARM for r in verdict.review_reasons):
        tongue = verdict.language if verdict.language in ("pl", "en") else phrases().tongue
        lines = getattr(api().help_lines(), tongue)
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
        reasons = [_in_our_words(reason) for reason in verdict.review_reasons]
        st.html(plain.tag(say("why_review"), "quiet", "span") + " " + plain.chips(reasons))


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


def origin(verdict: StoredVerdict) -> None:
    """Where the comment comes from, and what it answers."""
    site = verdict.site if several_sites() else None
    named = {"site": site, "author": verdict.author, "thread": verdict.thread, "ref": verdict.ref}
    facts = [
        f"{verdict.received_at:%Y-%m-%d %H:%M} UTC",
        *(f"{say(key)}: {value}" for key, value in named.items() if value),
    ]
    line = plain.tag(" · ".join(facts), "prose quiet", "span")
    if verdict.url and verdict.url.startswith(("https://", "http://")):
        target = f'href="{escape(verdict.url)}" target="_blank" rel="noopener noreferrer"'
        line += f" · <a {target}>{say('open_on_site')}</a>"
    st.html(line)
    if verdict.context:
        plain.write(f"{say('in_reply_to')}: {verdict.context[:1000]}", "context")


def earlier_wordings(background: Background) -> None:
    for wording in background.earlier_wordings:
        plain.write(f"{say('earlier_wording')}: {wording}", f"context {plain.blurred()}")


def notices(verdict: StoredVerdict) -> None:
    """What readers said when they reported it: notices of illegal content first."""
    told = [
        e for e in verdict.history if e.kind == "reported" and (e.reason or e.rule or e.illegal)
    ]
    for entry in sorted(told, key=lambda entry: not entry.illegal)[:_NOTICES]:
        title = say("why_illegal" if entry.illegal else "why_reported")
        said = " · ".join(filter(None, [title, entry.rule, entry.reason]))
        plain.alert(said, "alert" if entry.illegal else "warning")


def timeline(entries: list[Entry]) -> None:
    lines = []
    for entry in entries:
        label = entry.label and say(f"label_{entry.label}")
        action = entry.action and say(f"action_{entry.action}")
        facts = [
            f"{entry.at:%Y-%m-%d %H:%M}",
            say(f"did_{entry.kind}"),
            entry.by,
            entry.via and say("on_the_site", key=entry.via),
            say("said_illegal") if entry.illegal else None,
            label,
            action,
            None if entry.score is None else say("score_is", score=number(entry.score)),
            entry.model,
            entry.rule,
            entry.reason,
        ]
        lines.append(" · ".join(filter(None, facts)))
    plain.write("\n".join(lines), "quiet")


def rules_for(verdict: Verdict) -> dict[str, str]:
    """The site's, and what a check cites though the site has not written it down."""
    tongue, usual = phrases().tongue, checks.usual_rule(verdict)
    rules = {rule.id: getattr(rule, tongue) for rule in api().rules()}
    return rules if usual in rules else rules | {usual: Policy().wording(usual, tongue)}


def _in_our_words(reason: Notice) -> str:
    """In the moderator's language; the message is in the comment's."""
    key = f"why_{reason.code}"
    return say(key) if key in phrases().phrases else reason.message
