"""A comment part of the way through being read."""

from dataclasses import dataclass, field

from werdykt.text.view import View

Place = tuple[int, int]  # in the text as sent


@dataclass
class Draft:
    """What stood inside tags is kept apart from `body`, or a tag could break a word in two."""

    body: View
    quotes: list[Place] = field(default_factory=list)
    code: list[Place] = field(default_factory=list)
    labels: list[View] = field(default_factory=list)  # read as the author's words: alt, title
    remarks: list[View] = field(default_factory=list)  # seen only if the site shows tags as typed
    targets: list[View] = field(default_factory=list)

    def code_runs(self, length: int) -> list[slice]:
        return self.body.runs(_covered(self.code, length).__getitem__)

    def quoted(self, length: int) -> bytearray:
        """For each position, whether it is in a quote. Inside code, a quote's signs are text."""
        code = _covered(self.code, length)
        return _covered([(a, b) for a, b in self.quotes if not (code[a] and code[a - 1])], length)


def _covered(places: list[Place], length: int) -> bytearray:
    covered, reached = bytearray(length + 1), 0
    for start, end in sorted(places):
        if end > reached:
            first, reached = max(start, reached), end
            covered[first:end] = b"\1" * (end - first)
    return covered
