"""Finding what lets a stranger reach, rob or impersonate a person, in Polish and English."""

from collections.abc import Iterator

from werdykt.pipelines.checks.personal_data.addresses import find_addresses
from werdykt.pipelines.checks.personal_data.details import Detail, Kind, Text
from werdykt.pipelines.checks.personal_data.emails import find_emails
from werdykt.pipelines.checks.personal_data.numbers import find_accounts, find_numbers
from werdykt.pipelines.checks.subject import Hit, Subject
from werdykt.pipelines.policy import PERSONAL_DATA

__all__ = ["Detail", "Kind", "check", "find_personal_data"]

_FINDERS = (find_emails, find_accounts, find_numbers, find_addresses)


def check(subject: Subject) -> Iterator[Hit]:
    visible = subject.passage.visible
    details = find_personal_data(visible.text)
    for kind in dict.fromkeys(detail.kind for detail in details):
        places = (visible.place(d.start, d.end) for d in details if d.kind == kind)
        yield Hit(kind, PERSONAL_DATA, list(dict.fromkeys(places)))


def find_personal_data(text: str) -> list[Detail]:
    """In the order of the text, and without overlaps."""
    read = Text(text)
    found = (detail for find in _FINDERS for detail in find(read))
    details: list[Detail] = []
    for detail in sorted(found, key=lambda detail: (detail.start, -detail.end)):
        if not details or detail.start >= details[-1].end:
            details.append(detail)
    return [read.as_given(detail) for detail in details]
