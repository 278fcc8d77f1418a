"""What an alert says."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from werdykt.files.contents import excerpt
from werdykt.jobs.messengers import Message
from werdykt.phrasebook import Phrasebook
from werdykt.records import DEFAULT_SITE, Channel, Event
from werdykt.verdict import Verdict

_PHRASES = Phrasebook.beside(__file__)
_SHOWN = 5  # with their links they fit the shortest message, Discord's
# All else could be a mention, a link or markup in some chat.
_NOT_PLAIN = re.compile(r"[^\w\s,.!?…'-]|_|\.(?=\w)")


def kind_of(alert: Event) -> str:
    return alert.type.removeprefix("alert.")


def quotable(verdict: Verdict) -> str:
    """The comment's start, without personal data or anything that a chat would act on."""
    text = verdict.text
    for finding in verdict.findings:
        for span in finding.spans if finding.check == "personal_data" else ():
            text = text.replace(span.text, "…")
    return excerpt(_NOT_PLAIN.sub(" ", text))


def merged(
    alerts: Sequence[Event], texts: Mapping[str, str], channel: Channel, dashboard: str
) -> Message:
    """Cases come first. `texts` has the comments that may be quoted, by their verdicts' ids."""
    say = _PHRASES.speaking(channel.language)
    counts = Counter(say(f"title_{kind_of(alert)}") for alert in alerts)
    title = ", ".join(name if count == 1 else f"{name} ({count})" for name, count in counts.items())
    ordered = sorted(alerts, key=lambda alert: alert.verdict_id is None)
    parts = [_described(alert, texts, say, dashboard) for alert in ordered[:_SHOWN]]
    if more := len(ordered[_SHOWN:]):
        parts.append(f"{say('more', count=more)}\n{dashboard}/review")
    return Message(f"Werdykt: {title}", "\n\n".join(parts))


def test(channel: Channel, dashboard: str) -> Message:
    say = _PHRASES.speaking(channel.language)
    chosen = ", ".join(say(f"title_{kind}") for kind in channel.events)
    return Message(
        f"Werdykt: {say('title_test')}", f"{say('test', chosen=chosen)}\n{dashboard}/review"
    )


def _described(alert: Event, texts: Mapping[str, str], say: Phrasebook, dashboard: str) -> str:
    where = "" if alert.site == DEFAULT_SITE else f" · {alert.site}"
    lines = [f"{alert.at:%Y-%m-%d %H:%M} UTC{where}", say(kind_of(alert), **alert.details)]
    if alert.verdict_id is None:
        return "\n".join([*lines, f"{dashboard}/review"])
    lines[-1] += f" {say(f'is_{alert.action}')}"
    if text := texts.get(alert.verdict_id):
        lines.append(say("quote", text=text))
    return "\n".join([*lines, f"{dashboard}/history?case={alert.verdict_id}"])
