"""Finding what lets a stranger reach, rob or impersonate a person, in Polish and English."""

from werdykt.pipelines.checks.personal_data.addresses import find_addresses
from werdykt.pipelines.checks.personal_data.details import Detail, Kind, Text
from werdykt.pipelines.checks.personal_data.emails import find_emails
from werdykt.pipelines.checks.personal_data.numbers import find_accounts, find_numbers

__all__ = ["Detail", "Kind", "find_personal_data"]

_FINDERS = (find_emails, find_accounts, find_numbers, find_addresses)


def find_personal_data(text: str) -> list[Detail]:
    """In the order of the text, and without overlaps."""
    read = Text(text)
    found = (detail for find in _FINDERS for detail in find(read))
    details: list[Detail] = []
    for detail in sorted(found, key=lambda detail: (detail.start, -detail.end)):
        if not details or detail.start >= details[-1].end:
            details.append(detail)
    return [read.as_given(detail) for detail in details]
