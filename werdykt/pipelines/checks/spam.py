"""Advertising and scams. The screen never sees links, so one that leads away lowers the bar."""

from collections.abc import Iterator

from werdykt.pipelines.checks.subject import Hit, Subject
from werdykt.pipelines.checks.word_lists import word_list
from werdykt.pipelines.policy import SPAM
from werdykt.text.markup.names import host_of, links_in

_WITH_A_LINK = 0.7  # of the policy's `spam_from`


def check(subject: Subject) -> Iterator[Hit]:
    score, threshold = subject.verdict.signals.spam, subject.policy.spam_from
    if score is None:
        return
    if score >= threshold:
        yield Hit("text", SPAM, score=score)
    elif score >= threshold * _WITH_A_LINK and (links := list(_outside_links(subject))):
        yield Hit("link", SPAM, links, score)


def _outside_links(subject: Subject) -> Iterator[tuple[int, int]]:
    """Those to neither the comment's own site nor a domain on the allow list."""
    visible, allow = subject.passage.visible, word_list(subject.policy.allow)
    home = host_of(subject.url or "")
    for link in links_in(visible.text):
        host = host_of(link[0])
        at_home = home and f".{host}".endswith(f".{home}")
        if not at_home and not any(match.is_link for match in allow.find(host)):
            yield visible.place(*link.span())
